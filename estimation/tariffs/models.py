from functools import cached_property
from typing import Any

from django.conf import settings
from django.contrib.auth.models import AnonymousUser, User
from django.db import models
from django.db.models import Q
from django.urls import reverse

from estimation.analyses.models import Analysis
from estimation.engine import ValueSet
from surveys.instruments import Instrument
from surveys.studies.access import Right, studies_of
from surveys.studies.models import Study


class Tariff(models.Model):
    """A published value set. It holds its own copy of everything it shows, and its figures never change."""

    class Origin(models.TextChoices):
        FITTED = "fitted", "Fitted here"
        PUBLISHED = "published", "Published figures"

    slug = models.SlugField(unique=True)
    title = models.CharField(max_length=200)
    description = models.TextField(blank=True)
    citation = models.TextField(blank=True)
    study = models.ForeignKey(Study, models.PROTECT, null=True, blank=True, related_name="tariffs")  # whose team it is
    analysis = models.ForeignKey(Analysis, models.PROTECT, null=True, blank=True, related_name="tariffs")
    publisher = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, blank=True, related_name="+")
    supersedes = models.OneToOneField("self", models.PROTECT, null=True, blank=True, related_name="successor")
    version = models.PositiveIntegerField(default=1)
    instrument_slug = models.CharField(max_length=200)
    simulated = models.BooleanField(default=False)
    value_set_data = models.JSONField()
    mapping = models.JSONField(null=True, blank=True)  # between instruments, where the fit had one
    provenance = models.JSONField()
    published = models.DateTimeField(auto_now_add=True)
    # These alone may change, and only one way.
    public = models.BooleanField(default=True)
    withdrawn = models.DateTimeField(null=True, blank=True)
    withdrawal_reason = models.TextField(blank=True)

    class Meta:
        ordering = ["-published", "-pk"]

    def __str__(self) -> str:
        return self.title + f" (version {self.version})" * (self.version > 1)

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
    def origin(self) -> "Tariff.Origin":
        return self.Origin.FITTED if self.analysis_id else self.Origin.PUBLISHED

    @property
    def mode(self) -> str:
        return "; ".join(Study.Mode(mode).label for mode in self.provenance["modes"])

    @property
    def respondents_withdrawn(self) -> int:
        """Since the fit. The tariff still rests on their answers."""
        return (
            Analysis.objects.filter(pk=self.analysis_id or 0).values_list("snapshot__withdrawn", flat=True).first() or 0
        )

    def versions(self, user: User | AnonymousUser) -> list["Tariff"]:
        """Those that the user may see, oldest first."""
        links = dict(Tariff.objects.filter(supersedes__isnull=False).values_list("supersedes", "pk"))
        earlier, line = {later: first for first, later in links.items()}, [self.pk]
        while line[0] in earlier:
            line.insert(0, earlier[line[0]])
        while line[-1] in links:
            line.append(links[line[-1]])
        return list(visible_to(user).filter(pk__in=line).order_by("version"))


def tariffs_of(user: User | AnonymousUser, right: Right) -> models.QuerySet[Tariff]:
    """Those of the user's studies, and those that they loaded for themselves."""
    if not isinstance(user, User):
        return Tariff.objects.none()
    return Tariff.objects.filter(Q(study__in=studies_of(user, right)) | Q(study=None, publisher=user))


def visible_to(user: User | AnonymousUser) -> models.QuerySet[Tariff]:
    """Every route finds tariffs through this. A successor that the user may not see doesn't supersede, for them."""
    seen = Tariff.objects.filter(Q(public=True) | Q(pk__in=tariffs_of(user, "view").values("pk")))
    later = seen.filter(supersedes=models.OuterRef("pk")).values("slug")
    earlier = seen.filter(pk=models.OuterRef("supersedes")).values("slug")
    status = models.Case(
        models.When(withdrawn__isnull=False, then=models.Value("withdrawn")),
        models.When(models.Exists(later), then=models.Value("superseded")),
        default=models.Value("current"),
    )
    return seen.defer("value_set_data", "mapping").annotate(
        later=models.Subquery(later), earlier=models.Subquery(earlier), status=status
    )
