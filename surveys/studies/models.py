from functools import cached_property

from django.conf import settings
from django.db import models
from django.urls import reverse

from surveys.designs.blocks import BlockContent
from surveys.instruments import Instrument
from surveys.protocols.questionnaire import Questionnaire


class Study(models.Model):
    class Status(models.TextChoices):
        DRAFT = "draft", "Draft"
        OPEN = "open", "Open"
        PAUSED = "paused", "Paused"
        CLOSED = "closed", "Closed"

    class Mode(models.TextChoices):
        ONLINE = "online", "Online, unsupervised"
        INTERVIEW = "interview", "Interviewer-led, face to face"
        VIDEO = "video", "Interviewer-led, by video"
        POSTAL = "postal", "On paper, unsupervised"
        MIXED = "mixed", "Mixed modes"
        UNKNOWN = "unknown", "Not known"

    slug = models.SlugField(unique=True)
    title = models.CharField(max_length=200)
    owner = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="studies")
    status = models.CharField(max_length=10, choices=Status, default=Status.DRAFT)
    simulated = models.BooleanField(default=False)
    instrument_data = models.JSONField()
    questionnaire_data = models.JSONField()
    created = models.DateTimeField(auto_now_add=True)
    launched = models.DateTimeField(null=True, blank=True)

    class Meta:
        verbose_name_plural = "studies"

    def __str__(self) -> str:
        return self.title

    def get_absolute_url(self) -> str:
        return reverse("study", args=[self.slug])

    @cached_property
    def instrument(self) -> Instrument:
        return Instrument.from_dict(self.instrument_data)

    @cached_property
    def questionnaire(self) -> Questionnaire:
        return Questionnaire.model_validate(self.questionnaire_data)

    def lock(self) -> None:
        """Holds the study until the transaction ends, and reloads it. On SQLite the transaction is the lock."""
        self.refresh_from_db(from_queryset=Study.objects.select_for_update(no_key=True))


class Block(models.Model):
    study = models.ForeignKey(Study, models.CASCADE, related_name="blocks")
    pool = models.CharField(max_length=40)
    number = models.PositiveIntegerField()
    content_data = models.JSONField()
    filled = models.PositiveIntegerField(default=0)  # respondents who hold a place in it

    class Meta:
        ordering = ["pool", "number"]
        constraints = [models.UniqueConstraint(fields=["study", "pool", "number"], name="block_number_once")]

    def __str__(self) -> str:
        return f"{self.pool} {self.number}"

    @cached_property
    def content(self) -> BlockContent:
        return BlockContent.model_validate(self.content_data)


class Upload(models.Model):
    """Answers that were collected elsewhere."""

    study = models.ForeignKey(Study, models.CASCADE, related_name="uploads")
    filename = models.CharField(max_length=255)
    mode = models.CharField(max_length=10, choices=Study.Mode)
    digest = models.CharField(max_length=64)
    packed = models.BinaryField()  # Answers.pack()
    rows = models.JSONField()  # by table
    respondents = models.PositiveIntegerField()
    notes = models.JSONField(default=list)
    created = models.DateTimeField(auto_now_add=True)

    class Meta:
        ordering = ["pk"]
        constraints = [models.UniqueConstraint(fields=["study", "digest"], name="upload_once")]

    def __str__(self) -> str:
        return self.filename
