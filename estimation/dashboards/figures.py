"""Figures of fitted models."""

from collections.abc import Sequence

import pandas as pd

from estimation.analyses.models import Analysis
from estimation.engine import ValueSet
from surveys.figures import CATEGORIES, Figure, points


def decrements_figure(values: ValueSet, method: str) -> Figure:
    table = values.table().query("term != 'dead'")
    spread = {"array": table["upper"] - table["estimate"], "arrayminus": table["estimate"] - table["lower"]}
    return Figure(
        "Decrements",
        [points(table["term"], table["estimate"], method, error_y=spread)],
        table,
        y="Decrement",
        layout=CATEGORIES,
    )


def against_observed_figure(analyses: Sequence[Analysis]) -> Figure | None:
    if not (observed := next((a.result["observed_tto"] for a in analyses if a.result["observed_tto"]), None)):
        return None
    table = pd.DataFrame(observed)[["state", "mean"]]
    traces = [points(table["state"], table["mean"], "observed", "Observed TTO (mean)", mode="lines+markers")]
    for analysis in analyses:
        scored = analysis.value_set.score(filter(analysis.value_set.terms.covers, table["state"]))
        traces.append(points(scored["state"], scored["value"], analysis.estimator.method, str(analysis)))
    return Figure(
        "Against observed TTO", traces, table, "States, from best to worst observed TTO", "Value", layout=CATEGORIES
    )
