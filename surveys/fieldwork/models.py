from functools import cached_property
from typing import Any

from django.db import models
from django.urls import reverse
from django.utils import timezone

from surveys.fieldwork.wording import Words
from surveys.studies.models import Block, Study, new_token


def respondent_label(pk: int) -> str:
    """The id in answer tables. The token never appears there, since it opens the survey."""
    return f"site-{pk}"


class Invitation(models.Model):
    """A personal link, good for one respondent."""

    study = models.ForeignKey(Study, models.CASCADE, related_name="invitations")
    token = models.CharField(max_length=32, unique=True, default=new_token)
    wave = models.PositiveSmallIntegerField(default=1)
    person = models.ForeignKey(
        "Respondent", models.CASCADE, null=True, blank=True, related_name="invitations"
    )  # in wave 1

    def __str__(self) -> str:
        return f"Invitation {self.pk}"

    def get_absolute_url(self) -> str:
        return reverse("entry", args=[self.study.slug], query={"link": self.token})


class Respondent(models.Model):
    """One person's sitting of one wave."""

    class Kind(models.TextChoices):
        LIVE = "live"
        PILOT = "pilot"
        PREVIEW = "preview"

    study = models.ForeignKey(Study, models.CASCADE, related_name="respondents")
    token = models.CharField(max_length=64, unique=True)
    kind = models.CharField(max_length=10, choices=Kind, default=Kind.LIVE)
    wave = models.PositiveSmallIntegerField(default=1)
    first = models.ForeignKey("self", models.CASCADE, null=True, blank=True, related_name="later")  # their wave 1
    invitation = models.OneToOneField(Invitation, models.SET_NULL, null=True, blank=True, related_name="respondent")
    blocks = models.ManyToManyField(Block, related_name="respondents")
    consent = models.TextField()  # the text that they agreed to
    plan = models.JSONField()  # every step, with its order and sides drawn at entry
    step = models.PositiveIntegerField(default=0)
    working = models.JSONField(default=dict)  # how far the current step has got
    memory = models.JSONField(default=dict)  # what earlier steps left for later ones
    # Counts accepted clicks. A page names the turn it was drawn for, so a stale or repeated one changes nothing.
    turn = models.PositiveIntegerField(default=0)
    started = models.DateTimeField(default=timezone.now)
    last_seen = models.DateTimeField(default=timezone.now)
    finished = models.DateTimeField(null=True, blank=True)

    def __str__(self) -> str:
        return respondent_label(self.first_id or self.pk)

    def get_absolute_url(self) -> str:
        return reverse("survey", args=[self.study.slug, self.token])

    @cached_property
    def words(self) -> Words:
        return self.study.words()

    @property
    def current(self) -> dict[str, Any]:
        return self.plan[self.step]


class Click(models.Model):
    """Everything a respondent sent, as given: each offer of a time trade-off, and each restart."""

    respondent = models.ForeignKey(Respondent, models.CASCADE, related_name="clicks", db_index=False)
    turn = models.PositiveIntegerField()
    step = models.PositiveIntegerField()
    given = models.JSONField()
    seconds = models.FloatField()
    at = models.DateTimeField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["respondent", "turn"], name="click_once")]

    def __str__(self) -> str:
        return f"Turn {self.turn}"


class Answer(models.Model):
    """A finished step, as rows of one of the answer tables."""

    respondent = models.ForeignKey(Respondent, models.CASCADE, related_name="answers", db_index=False)
    step = models.PositiveIntegerField()
    table = models.CharField(max_length=10)
    rows = models.JSONField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["respondent", "step"], name="answer_once")]

    def __str__(self) -> str:
        return f"Step {self.step}"
