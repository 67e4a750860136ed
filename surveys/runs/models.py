from collections.abc import Callable
from typing import Any

from django.apps import apps
from django.db import models
from django.utils import timezone

from surveys.errors import InputError

# (share done if known, what is happening)
Progress = Callable[[float | None, str], None]


class Run(models.Model):
    class Status(models.TextChoices):
        QUEUED = "queued", "Waiting"
        RUNNING = "running", "Running"
        DONE = "done", "Done"
        FAILED = "failed", "Failed"
        CANCELLED = "cancelled", "Cancelled"

    ACTIVE = (Status.QUEUED, Status.RUNNING)

    status = models.CharField(max_length=10, choices=Status, default=Status.QUEUED, db_index=True)
    slow = models.BooleanField(default=False)  # kept from the workers that are set aside for short runs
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
        return self.status in self.ACTIVE

    def cancel(self) -> None:
        """A worker that has the run stops at its next report of progress."""
        rows = type(self)._default_manager.filter(pk=self.pk, status__in=self.ACTIVE)
        rows.update(status=self.Status.CANCELLED, message="", finished=timezone.now())
        self.refresh_from_db()

    def execute(self, progress: Progress) -> Any:
        """The work itself, outside any transaction. It may be repeated, and returns the `result`."""
        raise NotImplementedError

    def piece(self, number: int) -> Any:
        """One part of work that `execute` has spread, done by another worker."""
        raise NotImplementedError


class Piece(Run):
    parent_model = models.CharField(max_length=60)
    parent_id = models.BigIntegerField()
    number = models.PositiveIntegerField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["parent_model", "parent_id", "number"], name="piece_once")]

    def __str__(self) -> str:
        return f"Part {self.number} of {self.parent_model} {self.parent_id}"

    def execute(self, progress: Progress) -> Any:
        parent = apps.get_model(self.parent_model).objects.filter(pk=self.parent_id, status__in=Run.ACTIVE).first()
        return parent.piece(self.number) if parent else None
