"""What every Plotly figure shares. A figure is plain data for plotly.js, with the table that it was drawn from."""

from dataclasses import dataclass, field
from html import escape
from typing import Any

import numpy as np
import pandas as pd

from surveys.tables.display import Table

Trace = dict[str, Any]

# Okabe and Ito's palette. A method keeps its colour and marker on every plot.
COLOURS = {"tto": "#0072b2", "rank": "#009e73", "dce": "#d55e00", "hybrid": "#cc79a7", "vas": "#e69f00"}
MARKERS = {"tto": "square", "rank": "triangle-up", "dce": "diamond", "hybrid": "star", "vas": "cross"}
METHODS = {"tto": "TTO", "rank": "Ranking", "dce": "Pairs", "hybrid": "Hybrid", "vas": "VAS"}
INK, GREY = "#1b2430", "#8793a3"


@dataclass(frozen=True, eq=False)
class Figure:
    title: str
    traces: list[Trace]
    frame: pd.DataFrame
    x: str = ""
    y: str = ""
    note: str = ""
    layout: dict[str, Any] = field(default_factory=dict)

    @property
    def table(self) -> Table:
        return Table(f"{self.title}: data", self.frame)

    @property
    def plot(self) -> dict[str, Any]:
        axes = {
            f"{axis}axis": {"title": {"text": title}, **self.layout.get(f"{axis}axis", {})}
            for axis, title in (("x", self.x), ("y", self.y))
        }
        return _plain({"data": self.traces, "layout": self.layout | axes})


def _plain(value: Any) -> Any:
    """As JSON can hold it. Plotly reads some HTML in labels, so all text is escaped, users' among it."""
    if isinstance(value, dict):
        return {key: _plain(inner) for key, inner in value.items()}
    if isinstance(value, pd.Series | pd.Index | np.ndarray | np.generic):
        return _plain(value.tolist())
    if isinstance(value, list | tuple | range):
        return [_plain(inner) for inner in value]
    if isinstance(value, str):
        return escape(value, quote=False)
    return None if value != value else value


def bars(x: Any, y: Any, colour: str, name: str = "", **more: Any) -> Trace:
    return {"type": "bar", "x": x, "y": y, "name": name, "marker": {"color": colour}, **more}


def points(x: Any, y: Any, method: str, name: str = "", **more: Any) -> Trace:
    marker = {"color": COLOURS.get(method, INK), "symbol": MARKERS.get(method, "circle"), "size": 8}
    return {
        "x": x,
        "y": y,
        "name": name or METHODS.get(method, ""),
        "mode": "markers",
        "marker": marker,
        "line": {"color": marker["color"]},
        **more,
    }


CATEGORIES = {"xaxis": {"type": "category"}}


def stored(part: Figure | Table) -> dict[str, Any]:
    """What the templates read of a figure or a table, as JSON can hold it."""
    if isinstance(part, Table):
        return {"title": part.title, "note": part.note, "headings": part.headings, "rows": part.rows}
    return {"title": part.title, "note": part.note, "plot": part.plot, "table": stored(part.table)}
