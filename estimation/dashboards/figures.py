"""Plotly figures, as plain data for plotly.js."""

from collections.abc import Sequence
from html import escape
from typing import Any

from estimation.analyses.models import Analysis
from estimation.engine import ValueSet

Figure = dict[str, Any]

# Okabe and Ito's palette. A method keeps its colour and marker on every plot.
COLOURS = {"tto": "#0072b2", "rank": "#009e73", "dce": "#d55e00", "hybrid": "#cc79a7", "vas": "#e69f00"}
MARKERS = {"tto": "square", "rank": "triangle-up", "dce": "diamond", "hybrid": "star", "vas": "cross"}
INK = "#1b2430"


def label(text: object) -> str:
    """Plotly reads some HTML in labels, so a user's text is escaped."""
    return escape(str(text), quote=False)


def decrements_figure(values: ValueSet, method: str) -> Figure:
    table = values.table().query("term != 'dead'")
    trace = {
        "x": [label(term) for term in table["term"]],
        "y": table["estimate"].tolist(),
        "mode": "markers",
        "marker": {"color": COLOURS[method], "symbol": MARKERS[method], "size": 9},
        "error_y": {
            "array": (table["upper"] - table["estimate"]).tolist(),
            "arrayminus": (table["estimate"] - table["lower"]).tolist(),
            "color": COLOURS[method],
        },
        "hovertemplate": "%{x}: %{y:.3f}<extra></extra>",
    }
    axes = {"xaxis": {"type": "category"}, "yaxis": {"title": {"text": "Decrement"}, "rangemode": "tozero"}}
    return {"data": [trace], "layout": axes}


def against_observed_figure(analyses: Sequence[Analysis]) -> Figure | None:
    """Each model's values along the states, ordered by their mean observed TTO."""
    observed = next((a.result["observed_tto"] for a in analyses if a.result["observed_tto"]), None)
    if not observed:
        return None
    states = [row["state"] for row in observed]
    traces: list[dict[str, Any]] = [
        {
            "name": "Observed TTO (mean)",
            "x": list(map(label, states)),
            "y": [row["mean"] for row in observed],
            "mode": "lines+markers",
            "line": {"color": INK, "width": 2},
            "marker": {"size": 5},
        }
    ]
    for analysis in analyses:
        scored, method = (
            analysis.value_set.score(filter(analysis.value_set.terms.covers, states)),
            analysis.estimator.method,
        )
        marker = {"color": COLOURS[method], "symbol": MARKERS[method], "size": 8}
        traces.append(
            {
                "name": label(analysis),
                "x": list(map(label, scored["state"])),
                "y": scored["value"].tolist(),
                "mode": "markers",
                "marker": marker,
            }
        )
    layout = {
        "xaxis": {"type": "category", "title": {"text": "States, from best to worst observed TTO"}},
        "yaxis": {"title": {"text": "Value (1 = full health, 0 = dead)"}, "hoverformat": ".3f"},
        "hovermode": "x unified",
    }
    return {"data": traces, "layout": layout}
