"""A study's answers: an instrument and its tables, whether collected or imported."""

import gzip
import hashlib
import json
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TypeAlias

import numpy as np
import pandas as pd

from surveys.errors import listed
from surveys.instruments import Instrument, load_instrument
from surveys.tables.layouts import LAYOUTS
from surveys.tables.reading import check_table, read_table
from surveys.tables.text import read_bytes

Source: TypeAlias = str | Path | pd.DataFrame | None
_FORMAT = 1


@dataclass(frozen=True)
class Answers:
    instrument: Instrument
    tables: Mapping[str, pd.DataFrame]  # by the names in LAYOUTS; none is empty
    notes: tuple[str, ...] = ()

    def respondents(self) -> list[str]:
        return sorted({name for frame in self.tables.values() for name in frame["respondent"].unique()})

    def states(self, tables: Iterable[str] | None = None) -> list[str]:
        names = [name for name in tables or self.tables if name in self.tables]
        return sorted({s for name in names for c in LAYOUTS[name].states for s in self.tables[name][c].unique()})

    def people(self) -> pd.DataFrame:
        """Each respondent's first value of the columns that don't belong to a task."""
        firsts = [
            frame.drop(columns=[*LAYOUTS[name].states, *LAYOUTS[name].own_columns], errors="ignore")
            .groupby("respondent")
            .first()
            for name, frame in self.tables.items()
        ]
        if not firsts:
            return pd.DataFrame()
        return (
            pd.concat(firsts)
            .groupby(level=0)
            .first()
            .drop(columns=["kind", "position", "seconds", "order", "block", "attributes"], errors="ignore")
        )

    def keep(self, rows: Callable[[str, pd.DataFrame], pd.Series | np.ndarray]) -> "Answers":
        """The rows that `rows(table's name, table)` marks."""
        kept = {name: frame[rows(name, frame)] for name, frame in self.tables.items()}
        return replace(self, tables={name: frame for name, frame in kept.items() if len(frame)})

    def of_kind(self, *kinds: str) -> "Answers":
        return self.keep(lambda _, frame: frame["kind"].isin(kinds) if "kind" in frame else np.full(len(frame), True))

    def without_respondents(self, respondents: Iterable[str]) -> "Answers":
        names = set(respondents)
        return self.keep(lambda _, frame: ~frame["respondent"].isin(names))

    def without_states(self, states: Iterable[str]) -> "Answers":
        """Leaves out those states' values and cards, and every pair that holds one."""
        names = set(states)
        return self.keep(lambda name, frame: ~frame[list(LAYOUTS[name].states)].isin(names).any(axis=1))

    def noting(self, *notes: str) -> "Answers":
        return replace(self, notes=(*self.notes, *notes))

    def pack(self) -> bytes:
        """The tables as stored: gzipped JSON, by column, which keeps ids as text and numbers to the last bit."""
        return gzip.compress(self._json(), compresslevel=3, mtime=0)

    def digest(self) -> str:
        return hashlib.sha256(self._json()).hexdigest()

    def _json(self) -> bytes:
        tables = {
            name: {column: cells.astype(object).where(cells.notna(), None).tolist() for column, cells in frame.items()}
            for name, frame in self.tables.items()
        }
        return json.dumps({"format": _FORMAT, "tables": tables}, sort_keys=True, separators=(",", ":")).encode()

    @classmethod
    def unpack(cls, instrument: Instrument, packed: bytes) -> "Answers":
        tables = json.loads(gzip.decompress(packed))["tables"]
        return cls(instrument, {name: as_frame(columns) for name, columns in tables.items()})

    @classmethod
    def join(cls, instrument: Instrument, parts: Iterable["Answers"]) -> "Answers":
        frames: dict[str, list[pd.DataFrame]] = {}
        for part in parts:
            for name, frame in part.tables.items():
                frames.setdefault(name, []).append(frame)
        tables = {name: pd.concat(pieces, ignore_index=True) for name, pieces in frames.items()}
        return cls(instrument, {name: frame.fillna({"kind": "main"}) for name, frame in tables.items()})


def as_frame(columns: Mapping[str, list[object]]) -> pd.DataFrame:
    """Trusted columns in standard form: text as objects, all else as floats."""
    return pd.DataFrame(
        {
            name: pd.Series(cells, dtype=object if any(isinstance(cell, str) for cell in cells) else float)
            for name, cells in columns.items()
        }
    )


def read_answers(
    instrument: Instrument | str | Path | None = None,
    *,
    tto: Source = None,
    rank: Source = None,
    dce: Source = None,
    vas: Source = None,
) -> Answers:
    """Reads and checks answers from files or data frames. Raises InputError with the rows at fault."""
    if not isinstance(instrument, Instrument):
        instrument = load_instrument(instrument) if instrument else Instrument()
    tables, notes = {}, []
    for name, source in {"tto": tto, "rank": rank, "dce": dce, "vas": vas}.items():
        if isinstance(source, pd.DataFrame):
            tables[name], found = check_table(name, source, instrument)
        elif source is not None:
            tables[name], found = read_table(name, read_bytes(source), str(source), instrument)
        else:
            continue
        notes += found
    answers = Answers(instrument, tables, tuple(notes))
    return answers.noting(*unknown_state_notes(answers))


def unknown_state_notes(answers: Answers) -> list[str]:
    instrument = answers.instrument
    unknown = [state for state in answers.of_kind("main").states() if not instrument.knows(state)]
    if not unknown or not instrument.name:
        return []
    return [f"Not states of {instrument.name}, so taken as vignettes with a term each: {listed(unknown)}."]


def ranking_ids(frame: pd.DataFrame) -> pd.Series:
    return frame.groupby(
        [name for name in ("respondent", "wave", "task") if name in frame], sort=False, dropna=False
    ).ngroup()


def pairs_within(groups: np.ndarray, scores: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Every two rows of a group: the row with the lower score, the other, and whether they are in fact tied."""
    order = np.lexsort((scores, groups))
    pairs = [np.array([order[:-gap], order[gap:]]) for gap in range(1, np.bincount(groups).max())] or [
        np.empty((2, 0), dtype=np.intp)
    ]
    lower, higher = np.hstack([pair[:, groups[pair[0]] == groups[pair[1]]] for pair in pairs])
    return lower, higher, scores[lower] == scores[higher]


def ranked_pairs(frame: pd.DataFrame) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Every two cards of a ranking, the better first."""
    return pairs_within(ranking_ids(frame).to_numpy(), frame["rank"].to_numpy())
