"""The register of checks, and running them."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import cache

import numpy as np
import pandas as pd

from surveys.errors import InputError, listed
from surveys.instruments import DEAD, FULL_HEALTH, Instrument
from surveys.tables.answers import Answers, pairs_within

# (table, instrument, threshold) -> the detail for each flagged respondent, indexed by respondent
Finder = Callable[[pd.DataFrame, Instrument, float], pd.Series]
# (table, instrument) -> does the study hold what the check looks at?
Condition = Callable[[pd.DataFrame, Instrument], bool]


@dataclass(frozen=True)
class Check:
    name: str
    table: str
    rule: str  # with {} for the threshold
    threshold: float
    find: Finder
    needs: tuple[str, ...]
    kinds: tuple[str, ...]
    applies: Condition | None

    @property
    def label(self) -> str:
        return self.rule.format(f"{self.threshold:g}")


CHECKS: dict[str, Check] = {}


def check(
    name: str,
    rule: str,
    threshold: float,
    *,
    table: str = "",
    needs: tuple[str, ...] = (),
    kinds: tuple[str, ...] = ("main",),
    applies: Condition | None = None,
) -> Callable[[Finder], Finder]:
    """Registers a check. It reads `table`, or else the one that its name starts with; `person` is every row of all."""

    def register(find: Finder) -> Finder:
        CHECKS[name] = Check(name, table or name.partition("-")[0], rule, threshold, find, needs, kinds, applies)
        return find

    return register


def _tables(answers: Answers) -> dict[str, pd.DataFrame]:
    tables = {
        name: frame.assign(wave=frame["wave"].fillna("1") if "wave" in frame else "1")
        for name, frame in answers.tables.items()
    }
    wanted = [
        "respondent",
        "wave",
        "kind",
        *{name for one in CHECKS.values() if one.table == "person" for name in one.needs},
    ]
    rows = [frame[[name for name in wanted if name in frame]].assign(table=name) for name, frame in tables.items()]
    return tables | ({"person": pd.concat(rows, ignore_index=True).fillna({"kind": "main"})} if rows else {})


def _lacking(tables: Mapping[str, pd.DataFrame]) -> dict[str, list[str]]:
    lacking = {
        name: [column for column in one.needs if column not in tables[one.table]]
        for name, one in CHECKS.items()
        if one.table in tables
    }
    return {name: columns for name, columns in lacking.items() if columns}


def skipped_checks(answers: Answers) -> dict[str, list[str]]:
    """The checks that can't run on a table which is there, with the columns that it lacks."""
    return _lacking(_tables(replace(answers, tables={name: frame[:1] for name, frame in answers.tables.items()})))


def _of_kinds(frame: pd.DataFrame, kinds: tuple[str, ...]) -> pd.DataFrame:
    return frame[frame["kind"].isin(kinds)] if "kind" in frame else frame


def telling_checks(answers: Answers) -> list[str]:
    """The checks that someone could fail. For the others, "nobody was flagged" would mislead."""
    skipped = skipped_checks(answers)
    return [
        name
        for name, one in CHECKS.items()
        if one.table in {"person", *answers.tables}
        and name not in skipped
        and (not one.applies or one.applies(_of_kinds(answers.tables[one.table], one.kinds), answers.instrument))
    ]


def has_levels(frame: pd.DataFrame, instrument: Instrument) -> bool:
    return bool(instrument.dimensions)


def raise_flags(answers: Answers, thresholds: Mapping[str, float] | None = None) -> pd.DataFrame:
    """A row for each flag raised: respondent, flag, detail."""
    thresholds, tables, rows = thresholds or {}, _tables(answers), []
    if unknown := set(thresholds) - set(CHECKS):
        raise InputError(f"There is no check called {listed(sorted(unknown))}. Use {listed(CHECKS, 50)}.")
    skipped, of_kinds = _lacking(tables), cache(lambda table, kinds: _of_kinds(tables[table], kinds))
    for name, one in CHECKS.items():
        if one.table in tables and name not in skipped and len(frame := of_kinds(one.table, one.kinds)):
            found = one.find(frame, answers.instrument, thresholds.get(name, one.threshold))
            rows += [(respondent, name, detail) for respondent, detail in found.items()]
    return pd.DataFrame(sorted(rows), columns=["respondent", "flag", "detail"])


def count_states_under(frame: pd.DataFrame, instrument: Instrument, least: float) -> pd.Series:
    """Anchors don't count."""
    counts = (
        frame["state"]
        .mask(frame["state"].isin([DEAD, FULL_HEALTH, instrument.best]))
        .groupby(frame["respondent"])
        .nunique()
    )
    return counts[counts < least].map("{} state(s)".format)


def count_reversals(frame: pd.DataFrame, instrument: Instrument, within: list[str], worse: pd.Series) -> pd.Series:
    """For each respondent, the pairs in which a dominating state scored strictly `worse` than the one it dominates."""
    better, lower, tied = pairs_within(frame.groupby(within, sort=False).ngroup().to_numpy(), worse.to_numpy())
    codes, states = pd.factorize(frame["state"])
    pair, distinct = pd.factorize(codes[lower] * len(states) + codes[better])
    first, second = np.divmod(distinct, len(states))
    is_reversed = instrument.dominates(states[first].tolist(), states[second].tolist())[pair] & ~tied
    return frame["respondent"].iloc[better[is_reversed]].value_counts()
