from collections.abc import Callable
from typing import Any

from django.db import models

from surveys.errors import InputError


class Run(models.Model):
    class Status(models.TextChoices):
        QUEUED = "queued", "Waiting"
        RUNNING = "running", "Running"
        DONE = "done", "Done"
        FAILED = "failed", "Failed"
        CANCELLED = "cancelled", "Cancelled"

    status = models.CharField(max_length=10, choices=Status, default=Status.QUEUED, db_index=True)
    attempts = models.PositiveSmallIntegerField(default=0)
    progress = models.FloatField(null=True, blank=True)  # share done, where that is known
    message = models.TextField(blank=True)  # what it is doing, or why it failed
    result = models.JSONField(null=True, blank=True)
    created = models.DateTimeField(auto_now_add=True)
    heartbeat = models.DateTimeField(null=True, blank=True)
    finished = models.DateTimeField(null=True, blank=True)

    # Exceptions whose message is written for the researcher.
    explained: tuple[type[Exception], ...] = (InputError,)

    class Meta:
        abstract = True

    @property
    def active(self) -> bool:
        return self.status in {self.Status.QUEUED, self.Status.RUNNING}

    def execute(self, progress: Callable[[float | None, str], None]) -> Any:
        """The work itself, outside any transaction. It may be repeated, and returns the `result`."""
        raise NotImplementedError
