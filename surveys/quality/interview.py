"""The four checks on how a composite TTO interview was conducted, and the report on interviewers."""

import numpy as np
import pandas as pd

from surveys.instruments import Instrument
from surveys.quality.checks import check, telling_checks
from surveys.tables.answers import Answers

BATCH, FAILING_SHARE = 10, 0.4
_CLUSTERS = (-1, -0.5, 0, 0.5, 1)


def _examples(frame: pd.DataFrame) -> pd.DataFrame:
    """Of practice rows: the worked examples of composite TTO. In a file that doesn't name them so, all practice."""
    frame = frame[frame["transform"].fillna("lead-time") == "lead-time"] if "transform" in frame else frame
    named = frame["state"].str.startswith("example")
    return frame[named] if named.any() else frame


def _has_examples(frame: pd.DataFrame, instrument: Instrument) -> bool:
    return not _examples(frame).empty


@check(
    "interview-lead-time",
    "Saw lead time in under {} of the examples",
    1,
    table="tto",
    needs=("kind", "lead_time_shown"),
    kinds=("practice",),
    applies=_has_examples,
)
def lead_time_unseen(frame: pd.DataFrame, instrument: Instrument, threshold: float) -> pd.Series:
    shown = _examples(frame).groupby("respondent")["lead_time_shown"].sum(min_count=1)
    return shown[shown < threshold].map("lead time shown in {:g} examples".format)


@check(
    "interview-examples-fast",
    "Spent under {} minutes on the examples",
    3,
    table="tto",
    needs=("kind", "seconds"),
    kinds=("practice",),
    applies=_has_examples,
)
def examples_fast(frame: pd.DataFrame, instrument: Instrument, threshold: float) -> pd.Series:
    minutes = _examples(frame).groupby("respondent")["seconds"].sum(min_count=1) / 60
    return minutes[minutes < threshold].map("{:.1f} minutes on the examples".format)


@check(
    "interview-tasks-fast",
    "Spent under {} minutes on ten TTO tasks",
    5,
    table="tto",
    needs=("seconds",),
    applies=lambda frame, _: frame.groupby("respondent")["seconds"].count().max() >= 10,
)
def tasks_fast(frame: pd.DataFrame, instrument: Instrument, threshold: float) -> pd.Series:
    seconds = frame.groupby("respondent")["seconds"].agg(["mean", "count"]).query("count >= 10")["mean"]
    return (seconds[seconds / 6 < threshold] / 6).map("{:.1f} minutes for ten tasks".format)


@check(
    "interview-worst-state",
    "Valued the worst state {} or more above their lowest",
    0.5,
    table="tto",
    applies=lambda frame, instrument: (frame["state"] == instrument.worst).any(),
)
def worst_not_lowest(frame: pd.DataFrame, instrument: Instrument, threshold: float) -> pd.Series:
    above = frame["value"] - frame.groupby(["respondent", "wave"])["value"].transform("min")
    above = above[frame["state"] == instrument.worst].groupby(frame["respondent"]).max().round(9)
    return above[above >= threshold].map("the worst state is {:g} above their lowest value".format)


def interviewer_report(answers: Answers, flags: pd.DataFrame) -> tuple[pd.DataFrame, pd.DataFrame]:
    """A row for each interviewer, and one for each batch of theirs. A check that nobody could fail is left out."""
    tto = answers.of_kind("main").tables.get("tto")
    if tto is None or "interviewer" not in tto or (tto := tto.dropna(subset="interviewer")).empty:
        return pd.DataFrame(), pd.DataFrame()
    names = [name for name in telling_checks(answers) if name.startswith("interview")]
    values = tto["value"]
    by_state, own = values.groupby(tto["state"]), values.groupby([tto["state"], tto["interviewer"]])
    others = (by_state.transform("sum") - own.transform("sum")) / (
        by_state.transform("size") - own.transform("size")
    ).replace(0, np.nan)
    rows = pd.DataFrame(
        {f"at {point:g}": np.isclose(values, point) for point in _CLUSTERS} | {"gap": values - others}, tto.index
    )
    # In the order interviewed.
    people = rows.groupby([tto["interviewer"], tto["respondent"]], sort=False).mean().reset_index()
    for name in names:
        people[name] = people["respondent"].isin(flags["respondent"][flags["flag"] == name])
    people = people.assign(
        flagged=people[names].any(axis=1), batch=people.groupby("interviewer").cumcount() // BATCH + 1
    )
    people["non-traders"] = people["at 1"] == 1

    def summary(keys: list[str]) -> pd.DataFrame:
        groups = people.groupby(keys)
        table = groups[[*names, "flagged", *rows.columns[:-1], "non-traders"]].mean()
        table.insert(0, "interviews", groups.size())
        table = table.assign(**{"against others": groups["gap"].mean(), "its se": groups["gap"].sem()}).reset_index()
        return table.sort_values("interviewer", key=_numbers_in_order, kind="stable", ignore_index=True)

    batches = summary(["interviewer", "batch"])
    # Four flagged in a batch fail it whether or not it is full.
    failed = batches["flagged"] * batches["interviews"] >= FAILING_SHARE * BATCH - 1e-9
    batches.insert(3, "verdict", np.select([failed, batches["interviews"] < BATCH], ["fails", "under way"], "passes"))
    return summary(["interviewer"]), batches


def _numbers_in_order(names: pd.Series) -> pd.Series:
    """A key that puts 2 before 10."""
    return names.astype(str).str.replace(r"\d+", lambda digits: digits[0].zfill(20), regex=True)
