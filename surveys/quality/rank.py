"""Checks on rankings."""

import pandas as pd

from surveys.instruments import DEAD, FULL_HEALTH, Instrument
from surveys.quality.checks import check, count_reversals, count_states_under, has_levels

_RANKING = ["respondent", "wave", "task"]


@check("rank-all-tied", "Tied every card, in {} or more rankings", 1)
def all_tied(frame: pd.DataFrame, instrument: Instrument, threshold: float) -> pd.Series:
    ranks = frame.groupby(_RANKING)["rank"].agg(["nunique", "size"])
    tied = ((ranks["nunique"] == 1) & (ranks["size"] > 1)).groupby("respondent").sum()
    return tied[tied >= threshold].map("every card tied in {} ranking(s)".format)


@check("rank-dominance", "Ranked a worse state above a better one, {} or more times", 3, applies=has_levels)
def dominance(frame: pd.DataFrame, instrument: Instrument, threshold: float) -> pd.Series:
    counts = count_reversals(frame, instrument, _RANKING, frame["rank"])
    return counts[counts >= threshold].map("{} dominance violations".format)


@check("rank-too-few", "Ranked under {} states", 3)
def too_few(frame: pd.DataFrame, instrument: Instrument, threshold: float) -> pd.Series:
    return count_states_under(frame, instrument, threshold)


def _has_dead(frame: pd.DataFrame, instrument: Instrument) -> bool:
    return bool((frame["state"] == DEAD).any())


def _has_both_ends(frame: pd.DataFrame, instrument: Instrument) -> bool:
    return _has_dead(frame, instrument) and bool(frame["state"].isin([FULL_HEALTH, instrument.best]).any())


def _ranks_of(frame: pd.DataFrame, rows: pd.Series) -> pd.Series:
    """For each ranking, the best rank among those rows."""
    return frame["rank"].where(rows).groupby([frame[name] for name in _RANKING]).min()


@check("rank-all-below-dead", "Ranked every state below dead, in {} or more rankings", 1, applies=_has_dead)
def all_below_dead(frame: pd.DataFrame, instrument: Instrument, threshold: float) -> pd.Series:
    states = ~frame["state"].isin([DEAD, FULL_HEALTH, instrument.best])
    counts = (_ranks_of(frame, frame["state"] == DEAD) < _ranks_of(frame, states)).groupby("respondent").sum()
    return counts[counts >= threshold].map("every state below dead in {} ranking(s)".format)


@check("rank-dead-equals-full-health", "Tied dead with full health, in {} or more rankings", 1, applies=_has_both_ends)
def dead_equals_full_health(frame: pd.DataFrame, instrument: Instrument, threshold: float) -> pd.Series:
    full = _ranks_of(frame, frame["state"].isin([FULL_HEALTH, instrument.best]))
    counts = (_ranks_of(frame, frame["state"] == DEAD) == full).groupby("respondent").sum()
    return counts[counts >= threshold].map("dead tied with full health in {} ranking(s)".format)
