"""Checks on rankings."""

import pandas as pd

from surveys.instruments import Instrument
from surveys.quality.checks import check, count_reversals

_RANKING = ["respondent", "wave", "task"]


@check("rank-all-tied", "Tied every card, in {} or more rankings", 1)
def all_tied(frame: pd.DataFrame, instrument: Instrument, threshold: float) -> pd.Series:
    ranks = frame.groupby(_RANKING)["rank"].agg(["nunique", "size"])
    tied = ((ranks["nunique"] == 1) & (ranks["size"] > 1)).groupby("respondent").sum()
    return tied[tied >= threshold].map("every card tied in {} ranking(s)".format)


@check("rank-dominance", "Ranked a worse state above a better one, {} or more times", 3)
def dominance(frame: pd.DataFrame, instrument: Instrument, threshold: float) -> pd.Series:
    counts = count_reversals(frame, instrument, _RANKING, frame["rank"])
    return counts[counts >= threshold].map("{} dominance violations".format)
