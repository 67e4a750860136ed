"""What the papers report about answers before any model: reliability, and agreement between methods."""

import numpy as np
import pandas as pd

from surveys.instruments import DEAD
from surveys.tables.answers import Answers, ranking_ids


def _paired(first: pd.Series, second: pd.Series, ranked: bool) -> pd.DataFrame:
    """Two series indexed by (respondent, state), for each person with three or more states in both."""
    both = pd.concat([first, second], axis=1, join="inner", keys=["a", "b"])
    both = both[both.groupby(level=0)["a"].transform("size") >= 3]
    return both.groupby(level=0).rank() if ranked else both


def _icc_by_person(first: pd.Series, second: pd.Series, ranked: bool = False) -> pd.Series:
    """As `agreement.icc`, for everyone at once."""
    both = _paired(first, second, ranked)
    gaps = (both["a"] - both["b"]).groupby(level=0)
    rows, error, count = both.sum(axis=1).groupby(level=0).var() / 2, gaps.var() / 2, gaps.size()
    divisor = rows + error + 2 * (count * gaps.mean() ** 2 / 2 - error) / count
    return ((rows - error) / divisor)[divisor > 1e-14]


def _waves(answers: Answers, table: str, column: str) -> list[pd.Series]:
    if (frame := answers.of_kind("main").tables.get(table)) is None:
        return []
    waves = frame["wave"].fillna("1") if "wave" in frame else np.ones(len(frame))
    return [rows.groupby(["respondent", "state"])[column].mean() for _, rows in frame.groupby(waves)]


def retest_reliability(answers: Answers) -> pd.DataFrame:
    """Each person's ICC between the first two waves, for ranks, TTO, and the ranks that TTO implies."""
    ranks, values = _waves(answers, "rank", "rank")[:2], _waves(answers, "tto", "value")[:2]
    found = {}
    if len(ranks) == 2:
        found["rank"] = _icc_by_person(ranks[0], ranks[1])
    if len(values) == 2:
        found["tto"] = _icc_by_person(values[0], values[1])
        found["tto-implied rank"] = _icc_by_person(values[0], values[1], ranked=True)
    return pd.DataFrame(found)


def rank_against_tto(answers: Answers) -> pd.Series:
    """Each person's Spearman correlation between their ranking and their TTO values. 1 is the same order."""
    ranks, values = _waves(answers, "rank", "rank"), _waves(answers, "tto", "value")
    if not ranks or not values:
        return pd.Series(dtype=float)
    both = _paired(-ranks[0], values[0], ranked=True)
    centred = both - both.groupby(level=0).transform("mean")
    spread = np.sqrt((centred**2).groupby(level=0).sum().prod(axis=1))
    return (centred.prod(axis=1).groupby(level=0).sum() / spread)[spread > 0]


def worse_than_dead(answers: Answers) -> pd.DataFrame:
    """For each state and method, the share of answers that put it below dead."""
    tables, found = answers.of_kind("main").tables, {}
    if (tto := tables.get("tto")) is not None:
        found["tto"] = (tto["value"] < 0).groupby(tto["state"]).mean()
    for name, column, sign in (("rank", "rank", 1), ("vas", "score", -1)):
        if (frame := tables.get(name)) is not None:
            dead = frame[column].where(frame["state"] == DEAD).groupby(ranking_ids(frame)).transform("mean")
            rows = dead.notna() & (frame["state"] != DEAD)
            found[name] = (sign * (frame[column] - dead) > 0)[rows].groupby(frame["state"]).mean()
    if (dce := tables.get("dce")) is not None:
        dead_is_a = dce["state_a"] == DEAD
        rows = dead_is_a | (dce["state_b"] == DEAD)
        found["dce"] = (
            ((dce["choice"] == "A") == dead_is_a)[rows].groupby(dce["state_b"].where(dead_is_a, dce["state_a"])).mean()
        )
    return pd.DataFrame({name: shares for name, shares in found.items() if len(shares)})
