from functools import cached_property
from typing import Any

from django.conf import settings
from django.db import models
from django.urls import reverse

from estimation.analyses.models import Analysis
from estimation.engine import ValueSet
from surveys.instruments import DEAD, Instrument
from surveys.studies.models import Study


class Tariff(models.Model):
    """A published value set. It holds its own copy of everything it shows, and never changes."""

    slug = models.SlugField(unique=True)
    title = models.CharField(max_length=200)
    description = models.TextField(blank=True)
    analysis = models.ForeignKey(Analysis, models.PROTECT, related_name="tariffs")
    publisher = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    instrument_slug = models.CharField(max_length=200)
    simulated = models.BooleanField()
    value_set_data = models.JSONField()
    provenance = models.JSONField()
    published = models.DateTimeField(auto_now_add=True)

    class Meta:
        ordering = ["-published", "-pk"]

    def __str__(self) -> str:
        return self.title

    def save(self, *args: Any, **kwargs: Any) -> None:
        if not self._state.adding:
            raise TypeError("A tariff never changes. Publish another.")
        super().save(*args, **kwargs)

    def get_absolute_url(self) -> str:
        return reverse("tariff", args=[self.slug])

    @cached_property
    def value_set(self) -> ValueSet:
        return ValueSet.from_dict(self.value_set_data)

    @property
    def instrument(self) -> Instrument:
        return self.value_set.terms.instrument

    @property
    def mode(self) -> str:
        return "; ".join(Study.Mode(mode).label for mode in self.provenance["modes"])


class AllStates:
    """Every state that a value set covers, as a sequence that is never held in memory."""

    def __init__(self, values: ValueSet) -> None:
        terms = values.terms
        self.instrument = terms.instrument
        self.coded = terms.instrument.size if terms.levels else 0
        reference = [] if terms.levels else [terms.reference]
        self.named = reference + [state for state in terms.own if state != DEAD]

    def count(self) -> int:
        return self.coded + len(self.named)

    def __len__(self) -> int:
        return self.count()

    def __getitem__(self, places: slice) -> list[str]:
        return [
            self.instrument.state_at(at) if at < self.coded else self.named[at - self.coded]
            for at in range(self.count())[places]
        ]
