"""What the papers report about answers before any model: reliability, and agreement between methods."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from estimation.engine.agreement import icc, spearman
from surveys.instruments import DEAD
from surveys.tables.answers import Answers, ranking_ids


def _by_person(
    first: pd.Series, second: pd.Series, measure: Callable[..., float | None], ranked: bool = False
) -> pd.Series:
    """A measure of two series indexed by (respondent, state), for each person with three or more states in both."""
    both = pd.concat([first, second], axis=1, join="inner", keys=["a", "b"]).sort_index()
    if ranked:
        both = both.groupby(level=0).rank()
    people, starts = np.unique(both.index.get_level_values(0), return_index=True)
    parts = zip(people, np.split(both.to_numpy(), starts[1:]), strict=False)
    return pd.Series(
        {who: measure(rows[:, 0], rows[:, 1]) for who, rows in parts if len(rows) >= 3}, dtype=float
    ).dropna()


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
        found["rank"] = _by_person(ranks[0], ranks[1], icc)
    if len(values) == 2:
        found["tto"] = _by_person(values[0], values[1], icc)
        found["tto-implied rank"] = _by_person(values[0], values[1], icc, ranked=True)
    return pd.DataFrame(found)


def rank_against_tto(answers: Answers) -> pd.Series:
    """Each person's Spearman correlation between their ranking and their TTO values. 1 is the same order."""
    ranks, values = _waves(answers, "rank", "rank"), _waves(answers, "tto", "value")
    return _by_person(-ranks[0], values[0], spearman) if ranks and values else pd.Series(dtype=float)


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
