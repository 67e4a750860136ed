"""Publishing, loading and withdrawing tariffs."""

from typing import Any

from django.contrib.auth.models import User
from django.db import IntegrityError, transaction
from django.utils import timezone

from estimation.analyses.models import Analysis
from estimation.engine import ValueSet
from estimation.tariffs.models import Tariff, tariffs_of
from surveys.errors import InputError
from surveys.models import Study

_RESERVED_SLUGS = {"load"}
_TRACED = (
    "model",
    "options",
    "anchor",
    "respondents",
    "observations",
    "excluded",
    "excluded_by_hand",
    "thresholds",
    "log_likelihood",
    "data_hash",
    "modes",
    "software",
)


def publish(*, analysis: Analysis, user: User, slug: str, title: str, **about: Any) -> Tariff:
    """`about` may hold a description, whether it is public, and the tariff that it supersedes."""
    if analysis.status != Analysis.Status.DONE:
        raise InputError("Only an analysis that has finished without a fault can be published.")
    if analysis.pilot:
        raise InputError("A pilot's answers can't be published as a tariff.")
    if not analysis.publishable:
        raise InputError("These values are on a latent scale. Run the model again with an anchor, and publish that.")
    study, result = analysis.study, analysis.result
    provenance = {key: result[key] for key in _TRACED} | {"study": study.title, "exclusions": analysis.exclude}
    fitted = {"analysis": analysis, "simulated": analysis.simulated, "mapping": result.get("mapping")}
    return _create(user, study, analysis.value_set, provenance, slug=slug, title=title, **fitted, **about)


def load_value_set(
    *, values: ValueSet, user: User, study: Study | None, mode: str, slug: str, title: str, citation: str, **about: Any
) -> Tariff:
    return _create(user, study, values, {"modes": [mode]}, slug=slug, title=title, citation=citation, **about)


@transaction.atomic
def _create(
    user: User,
    study: Study | None,
    values: ValueSet,
    provenance: dict[str, Any],
    supersedes: Tariff | None = None,
    **about: Any,
) -> Tariff:
    instrument = values.terms.instrument
    if supersedes:
        if not tariffs_of(user, "manage").filter(pk=supersedes.pk, instrument_slug=instrument.slug).exists():
            raise InputError("A tariff can supersede only one of yours, for the same instrument.")
        if supersedes.public and not about.get("public", True):
            raise InputError("A private tariff can't supersede a public one, whose users couldn't see it.")
        if about.get("simulated") and not supersedes.simulated:
            raise InputError("A tariff from simulated answers can't supersede a real one.")
        if Tariff.objects.filter(supersedes=supersedes).exists():
            raise InputError(f"{supersedes} has a later version already. Supersede that one.")
    taken = InputError(f"The short name {about['slug']} is taken. Choose another.")
    if about["slug"] in _RESERVED_SLUGS or about["slug"].startswith("published-"):
        raise taken
    try:
        with transaction.atomic():
            tariff = Tariff.objects.create(
                study=study,
                publisher=user,
                supersedes=supersedes,
                version=supersedes.version + 1 if supersedes else 1,
                instrument_slug=instrument.slug,
                value_set_data=values.to_dict(),
                provenance=provenance | {"instrument": instrument.name},
                **about,
            )
    except IntegrityError:
        raise taken from None
    _log(tariff, user, "publication", "public" if tariff.public else "private")
    return tariff


def _log(tariff: Tariff, user: User, action: str, detail: str) -> None:
    if tariff.study:
        tariff.study.log(user, action, f"{tariff.slug}: {detail}")


@transaction.atomic
def withdraw_tariff(*, tariff: Tariff, user: User, reason: str) -> None:
    """It stays where it is, for those who have cited it, and says so."""
    if not (reason := reason.replace("\0", "").strip()):
        raise InputError("Give a reason. It is shown with the tariff.")
    if not Tariff.objects.filter(pk=tariff.pk, withdrawn=None).update(
        withdrawn=timezone.now(), withdrawal_reason=reason
    ):
        raise InputError("This tariff has been withdrawn already.")
    _log(tariff, user, "tariff withdrawal", reason)


@transaction.atomic
def make_public(*, tariff: Tariff, user: User) -> None:
    if Tariff.objects.filter(pk=tariff.pk, public=False).update(public=True):
        _log(tariff, user, "publication", "made public")
