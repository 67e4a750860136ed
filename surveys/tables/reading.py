"""Checking a table of answers and bringing it to its standard form."""

from dataclasses import dataclass, field
from functools import partial

import numpy as np
import pandas as pd

from surveys.errors import InputError, listed
from surveys.instruments.system import Instrument, anchor_named
from surveys.tables.layouts import LAYOUTS, MISSING, TEXT, Column, Layout, to_number
from surveys.tables.text import column_name, read_cells

_PROBLEMS_SHOWN = 10


@dataclass
class Problems:
    """What is wrong with a file, gathered so that its author sees several faults at once."""

    filename: str
    found: list[tuple[int, str]] = field(default_factory=list)

    def add(self, rows: pd.Index, column: str, message: str) -> None:
        if len(rows):
            others = f" (and {len(rows) - 1} more like it)" if len(rows) > 1 else ""
            self.found.append((rows[0], f"row {rows[0]}, column {column}: {message}{others}."))

    def raise_any(self) -> None:
        if self.found:
            lines = [f"{self.filename}, {message}" for _, message in sorted(self.found)[:_PROBLEMS_SHOWN]]
            if len(self.found) > _PROBLEMS_SHOWN:
                lines.append("There are more problems further on.")
            raise InputError("\n".join(lines))


def read_table(table: str, content: bytes, filename: str, instrument: Instrument) -> tuple[pd.DataFrame, list[str]]:
    """A file's answers in standard form, with notes on what was assumed or left out."""
    cells = read_cells(content, filename, LAYOUTS[table].required)
    frame, notes = _standardise(LAYOUTS[table], cells.frame, filename, instrument)
    return frame, cells.notes + notes


def check_table(table: str, frame: pd.DataFrame, instrument: Instrument) -> tuple[pd.DataFrame, list[str]]:
    """The same for a table that is already in memory. Rows are numbered from 1 in messages."""
    layout, name = LAYOUTS[table], f"The {table} table"
    frame = frame.rename(columns=lambda header: column_name(str(header))).set_axis(range(1, len(frame) + 1))
    if missing := [column for column in layout.required if column not in frame]:
        raise InputError(f"{name} has no column called {listed(missing)}. It needs {listed(layout.required)}.")
    return _standardise(layout, frame, name, instrument)


def _standardise(
    layout: Layout, cells: pd.DataFrame, filename: str, instrument: Instrument
) -> tuple[pd.DataFrame, list[str]]:
    problems = Problems(filename)
    if "instrument" in layout.columns and "instrument" in cells:
        cells = cells.assign(state=_qualified_states(cells)).drop(columns="instrument")
    columns = layout.columns | dict.fromkeys(layout.states, Column(partial(_state, instrument)))
    frame = pd.DataFrame({name: _read_column(cells[name], columns.get(name), problems) for name in cells})
    problems.raise_any()

    answer, notes = layout.required[-1], []
    if len(blank := frame.index[frame[answer].isna()]):
        notes.append(f"{filename}: left out {len(blank)} row(s) with no {answer} (row {listed(blank, 5)}).")
        frame = frame.drop(blank)
    if frame.empty:
        raise InputError(f"{filename} holds no answers.")
    for name in layout.required:
        problems.add(frame.index[frame[name].isna()], name, "this is empty; fill it in or delete the row")
    problems.raise_any()

    if layout.once:
        key = [name for name in ("respondent", "wave", "kind", *layout.once) if name in frame]
        message = f"an earlier row has the same {listed(key)}; delete one, or give each task its own number"
        problems.add(frame.index[frame.duplicated(key)], layout.once[-1], message)
    problems.raise_any()
    if "kind" in frame:
        frame["kind"] = frame["kind"].fillna("main")
    return frame.reset_index(drop=True), notes


def _text(cell: object) -> str:
    if isinstance(cell, float) and cell.is_integer():
        return str(int(cell))
    return "" if pd.isna(cell) else str(cell).strip()


def _state(instrument: Instrument, text: str) -> str:
    if not any(map(str.isalnum, text)):
        raise InputError(f"{text!r} is not a state")
    return instrument.parse(text)


def _qualified_states(cells: pd.DataFrame) -> list[str]:
    """`instrument:code`, since one code can be a state of several instruments."""
    return [
        f"{name}:{state.removesuffix('.0')}"
        if name.lower() not in MISSING and state.lower() not in MISSING and ":" not in state and not anchor_named(state)
        else state
        for name, state in zip(map(_text, cells["instrument"]), map(_text, cells["state"]), strict=True)
    ]


def _read_column(cells: pd.Series, column: Column | None, problems: Problems) -> pd.Series:
    """Reads each distinct cell once. A column of the user's own is numeric where all of it is numbers."""
    codes, distinct = pd.factorize(cells, use_na_sentinel=False)
    texts = [_text(cell) for cell in distinct.tolist()]
    # An id is any text, and "NA" may be somebody's initials.
    missing = {""} if column is TEXT and cells.name in {"respondent", "task"} else MISSING
    if column is None:
        numeric = all(text.lower() in missing or to_number(text) is not None for text in texts)
        column = Column(to_number, True) if numeric else TEXT
    values = np.full(len(texts), np.nan, dtype=float if column.numeric else object)
    for code, text in enumerate(texts):
        try:
            if text.lower() not in missing:
                values[code] = column.read(text)
        except InputError as error:
            if len(problems.found) <= 10 * _PROBLEMS_SHOWN:
                problems.add(cells.index[codes == code], str(cells.name), str(error))
    return pd.Series(values[codes], index=cells.index, dtype=values.dtype)
