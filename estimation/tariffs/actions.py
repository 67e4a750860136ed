from django.contrib.auth.models import User
from django.db import IntegrityError, transaction

from estimation.analyses.models import Analysis
from estimation.tariffs.models import Tariff
from surveys.errors import InputError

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


def publish(*, analysis: Analysis, user: User, slug: str, title: str, description: str = "") -> Tariff:
    if analysis.status != Analysis.Status.DONE:
        raise InputError("Only an analysis that has finished without a fault can be published.")
    if analysis.pilot:
        raise InputError("A pilot's answers can't be published as a tariff.")
    if not analysis.publishable:
        raise InputError("These values are on a latent scale. Run the model again with an anchor, and publish that.")
    study = analysis.study
    provenance = {key: analysis.result[key] for key in _TRACED} | {"study": study.title, "exclusions": analysis.exclude}
    try:
        with transaction.atomic():
            study.log(user, "publication", slug)
            return Tariff.objects.create(
                slug=slug,
                title=title,
                description=description,
                analysis=analysis,
                publisher=user,
                instrument_slug=study.instrument.slug,
                simulated=study.simulated,
                value_set_data=analysis.result["value_set"],
                provenance=provenance,
            )
    except IntegrityError:
        raise InputError(f"A tariff called {slug} already exists. Choose another short name.") from None
