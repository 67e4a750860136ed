"""Starting analyses."""

from collections.abc import Mapping, Sequence
from typing import Any

from django.contrib.auth.models import User
from django.db import transaction

from estimation.analyses.models import Analysis
from estimation.engine.registry import find_estimator
from surveys.errors import InputError, listed
from surveys.models import Answer, Study
from surveys.quality import CHECKS
from surveys.runs.tasks import wake
from surveys.tables.layouts import LAYOUTS


def tables_held(study: Study) -> set[str]:
    collected = Answer.objects.filter(respondent__study=study)
    uploaded = {name for rows in study.uploads.values_list("rows", flat=True) for name in rows}
    return uploaded | {name for name in LAYOUTS if collected.filter(table=name).exists()}


def start_analysis(
    *, study: Study, user: User, model: str, options: Mapping[str, Any], exclude: Sequence[str] = ()
) -> Analysis:
    options = find_estimator(model).clean(options)
    if unknown := sorted(set(exclude) - set(CHECKS)):
        raise InputError(f"There is no flag called {listed(unknown)}. Use {listed(CHECKS, 50)}.")
    analysis = Analysis.objects.create(study=study, author=user, model=model, options=options, exclude=list(exclude))
    wake(analysis)
    return analysis


@transaction.atomic
def start_recommended(*, study: Study, user: User) -> list[Analysis]:
    """One model for each method that has answers, leaving out people who plainly didn't engage."""
    held = tables_held(study)
    models = {
        "tto": ("tto-re", {}),
        "rank": ("rank-logit", {}),
        "dce": ("dce-logit", {"anchor": "worst-tto"} if "tto" in held else {}),
    }
    exclude = ["tto-all-equal", "tto-inconsistent", "rank-all-tied", "dce-dominance", "dce-too-fast"]
    if not held & set(models):
        raise InputError("There are no answers to analyse yet.")
    return [
        start_analysis(study=study, user=user, model=model, options=options, exclude=exclude)
        for table, (model, options) in models.items()
        if table in held
    ]
