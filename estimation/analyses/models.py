from functools import cached_property, partial
from importlib.metadata import version
from typing import Any

import pandas as pd
from django.conf import settings
from django.db import models, transaction
from django.dispatch import receiver
from django.urls import reverse
from django.utils import timezone

from estimation.engine import FitError, InputError, ValueSet, fit
from estimation.engine.fitting import bootstrap_part
from estimation.engine.registry import ESTIMATORS, Estimator
from estimation.engine.sample import Progress
from surveys.quality import raise_flags
from surveys.runs.models import Run
from surveys.runs.spread import spread
from surveys.studies.data import study_answers, study_modes
from surveys.studies.models import Study
from surveys.studies.records import erasing
from surveys.tables.answers import Answers


class Snapshot(models.Model):
    """A study's answers as they stood, so that a fit can be traced and repeated while fieldwork goes on."""

    study = models.ForeignKey(Study, models.CASCADE, related_name="snapshots")
    digest = models.CharField(max_length=64)
    packed = models.BinaryField()  # Answers.pack()
    modes = models.JSONField()
    withdrawn = models.PositiveIntegerField(default=0)  # people erased since; `digest` is of the answers as they were
    created = models.DateTimeField(auto_now_add=True)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["study", "digest"], name="snapshot_once")]

    def __str__(self) -> str:
        return self.digest[:12]

    @classmethod
    def take(cls, study: Study, pilot: bool = False) -> "Snapshot":
        began = timezone.now()
        answers, modes = study_answers(study, pilot), study_modes(study)
        defaults = {"packed": answers.pack(), "modes": modes, "withdrawn": 0}
        snapshot = cls.objects.update_or_create(study=study, digest=answers.digest(), defaults=defaults)[0]
        # Someone may have withdrawn while the answers were being read, or still be waiting to be erased from an upload.
        for erasure in study.erasures.exclude(status=Run.Status.DONE, finished__lt=began):
            snapshot.erase(erasure.respondent)
        return snapshot

    @transaction.atomic
    def erase(self, respondent: str) -> None:
        self.refresh_from_db(from_queryset=Snapshot.objects.select_for_update())
        if respondent in (answers := self.answers()).respondents():
            self.packed, self.withdrawn = answers.without_respondents([respondent]).pack(), self.withdrawn + 1
            self.save()

    def answers(self) -> Answers:
        return Answers.unpack(self.study.instrument, bytes(self.packed))


@receiver(erasing)
def _erase_from_snapshots(study: Study, respondent: str, **_: Any) -> None:
    for snapshot in study.snapshots.defer("packed"):
        snapshot.erase(respondent)


class Analysis(Run):
    study = models.ForeignKey(Study, models.CASCADE, related_name="analyses")
    author = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    model = models.CharField(max_length=40)
    options = models.JSONField(default=dict)
    exclude = models.JSONField(default=list)  # the flags that leave a respondent out
    thresholds = models.JSONField(default=dict)  # those of the study's that differed from the defaults
    excluded_by_hand = models.JSONField(default=list)
    pilot = models.BooleanField(default=False)  # of the pilot's answers alone
    snapshot = models.ForeignKey(Snapshot, models.RESTRICT, null=True, blank=True, related_name="analyses")

    explained = (InputError, FitError)

    class Meta:
        verbose_name_plural = "analyses"

    def __str__(self) -> str:
        return f"{self.estimator.title} ({'pilot, ' * self.pilot}no. {self.pk})"

    def get_absolute_url(self) -> str:
        return reverse("analysis", args=[self.study.slug, self.pk])

    @property
    def estimator(self) -> Estimator:
        return ESTIMATORS[self.model]

    @cached_property
    def value_set(self) -> ValueSet:
        return ValueSet.from_dict(self.result["value_set"])

    @property
    def publishable(self) -> bool:
        return self.status == self.Status.DONE and self.result["anchor"] != "none" and not self.pilot

    def _included(self) -> tuple[Answers, pd.DataFrame, list[str]]:
        """The snapshot's answers without those excluded; every flag; and who was excluded."""
        assert self.snapshot is not None
        answers = self.snapshot.answers()
        flags = raise_flags(answers, self.thresholds)
        excluded = sorted(
            {*flags["respondent"][flags["flag"].isin(self.exclude)], *self.excluded_by_hand}
            & set(answers.respondents())
        )
        return answers.without_respondents(excluded), flags, excluded

    def piece(self, number: int) -> Any:
        return bootstrap_part(self.model, self._included()[0], number, **self.options)

    def execute(self, progress: Progress) -> dict[str, Any]:
        progress(None, "Gathering the answers")
        if self.snapshot is None:
            taken = Snapshot.take(self.study, self.pilot)
            Analysis.objects.filter(pk=self.pk, snapshot=None).update(snapshot=taken)
            self.refresh_from_db(fields=["snapshot"])
        assert self.snapshot is not None
        answers, flags, excluded = self._included()
        result = fit(
            self.model,
            answers,
            progress=progress,
            spread=partial(spread, self, progress=progress, what="Bootstrap"),
            **self.options,
        )
        return result.to_dict() | {
            "flags": flags["flag"].value_counts().to_dict(),
            "excluded": len(excluded),
            "excluded_by_hand": len(set(excluded) & set(self.excluded_by_hand)),
            "thresholds": self.thresholds,
            "data_hash": self.snapshot.digest,
            "modes": self.snapshot.modes,
            "software": version("valuation-site"),
        }
