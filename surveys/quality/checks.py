"""The register of checks, and running them."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

import pandas as pd

from surveys.errors import InputError, listed
from surveys.instruments import Instrument
from surveys.tables.answers import Answers

# (table, instrument, threshold) -> the detail for each flagged respondent, indexed by respondent
Finder = Callable[[pd.DataFrame, Instrument, float], pd.Series]


@dataclass(frozen=True)
class Check:
    name: str
    table: str
    rule: str  # with {} for the threshold
    threshold: float
    find: Finder
    needs: tuple[str, ...]
    kinds: tuple[str, ...]

    @property
    def label(self) -> str:
        return self.rule.format(f"{self.threshold:g}")


CHECKS: dict[str, Check] = {}


def check(
    name: str, rule: str, threshold: float, *, needs: tuple[str, ...] = (), kinds: tuple[str, ...] = ("main",)
) -> Callable[[Finder], Finder]:
    """Registers a check. Its name starts with the table that it reads."""

    def register(find: Finder) -> Finder:
        CHECKS[name] = Check(name, name.partition("-")[0], rule, threshold, find, needs, kinds)
        return find

    return register


def skipped_checks(answers: Answers) -> dict[str, list[str]]:
    """The checks that can't run on a table which is there, with the columns that it lacks."""
    lacking = {
        name: [column for column in one.needs if column not in answers.tables[one.table]]
        for name, one in CHECKS.items()
        if one.table in answers.tables
    }
    return {name: columns for name, columns in lacking.items() if columns}


def raise_flags(answers: Answers, thresholds: Mapping[str, float] | None = None) -> pd.DataFrame:
    """A row for each flag raised: respondent, flag, detail."""
    thresholds = thresholds or {}
    if unknown := set(thresholds) - set(CHECKS):
        raise InputError(f"There is no check called {listed(sorted(unknown))}. Use {listed(CHECKS, 50)}.")
    skipped, rows = skipped_checks(answers), []
    for name, one in CHECKS.items():
        frame = answers.of_kind(*one.kinds).tables.get(one.table)
        if frame is not None and name not in skipped:
            frame = frame.assign(wave=frame["wave"].fillna("") if "wave" in frame else "")
            found = one.find(frame, answers.instrument, thresholds.get(name, one.threshold))
            rows += [(respondent, name, detail) for respondent, detail in found.items()]
    return pd.DataFrame(sorted(rows), columns=["respondent", "flag", "detail"])


def count_reversals(frame: pd.DataFrame, instrument: Instrument, within: list[str], worse: pd.Series) -> pd.Series:
    """For each respondent, the pairs in which a dominating state scored strictly `worse` than the one it dominates."""
    cards = frame[within].assign(state=frame["state"], worse=worse)
    pairs = cards.merge(cards, on=within)
    pairs = pairs[pairs["worse_x"] > pairs["worse_y"]]
    reversed_pairs = pairs[instrument.dominates(pairs["state_x"].tolist(), pairs["state_y"].tolist())]
    return reversed_pairs.groupby("respondent").size()
