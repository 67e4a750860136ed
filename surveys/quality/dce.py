"""Checks on paired choices."""

import numpy as np
import pandas as pd

from surveys.instruments import FULL_HEALTH, Instrument
from surveys.quality.checks import check

_SHOWN = ("main", "dominance")


@check("dce-dominance", "Chose the plainly worse state of a pair, {} or more times", 1, kinds=_SHOWN)
def dominance(frame: pd.DataFrame, instrument: Instrument, threshold: float) -> pd.Series:
    chose_a = frame["choice"] == "A"
    chosen = frame["state_a"].where(chose_a, frame["state_b"])
    rejected = frame["state_b"].where(chose_a, frame["state_a"])
    best = [FULL_HEALTH, instrument.best]
    failed = instrument.dominates(rejected.tolist(), chosen.tolist()) | (rejected.isin(best) & ~chosen.isin(best))
    if "years_a" in frame and "years_b" in frame:
        gained = (frame["years_a"] - frame["years_b"]).fillna(0) * np.where(chose_a, 1, -1)
        # A shorter life is a reasonable choice in a state worse than dead, so it fails only in a pair set as a test.
        is_test = frame.get("kind", "main") == "dominance"
        failed = (failed & (gained == 0)) | (is_test & (gained < 0) & (failed | (chosen == rejected)))
    counts = frame[failed].groupby("respondent").size()
    return counts[counts >= threshold].map("chose the dominated state in {} pair(s)".format)


@check("dce-same-side", "Always chose the same side (of {} or more pairs)", 5, kinds=_SHOWN)
def same_side(frame: pd.DataFrame, instrument: Instrument, threshold: float) -> pd.Series:
    recorded = "shown_left" in frame
    sides = _chose_left(frame).groupby(frame["respondent"]).agg(["mean", "size"])
    shares = sides.loc[sides["mean"].isin([0, 1]) & (sides["size"] >= threshold), "mean"]
    names = ("the right", "the left") if recorded else ("B (sides not recorded)", "A (sides not recorded)")
    return shares.map(lambda share: f"always chose {names[int(share)]}")


@check("dce-too-fast", "Took under {} seconds a pair", 8, needs=("seconds",), kinds=_SHOWN)
def too_fast(frame: pd.DataFrame, instrument: Instrument, threshold: float) -> pd.Series:
    seconds = frame.groupby("respondent")["seconds"].mean()
    return seconds[seconds < threshold].map("{:.1f} s a pair".format)


@check("dce-alternating", "Chose left and right in strict turn (of {} or more pairs)", 6, kinds=_SHOWN)
def alternating(frame: pd.DataFrame, instrument: Instrument, threshold: float) -> pd.Series:
    shown_at = frame["position"] if "position" in frame else pd.to_numeric(frame["task"], errors="coerce")
    frame = frame.assign(at=shown_at, left=_chose_left(frame)).sort_values(["wave", "at"], kind="stable")
    repeats = frame["left"] == frame.groupby(["respondent", "wave"])["left"].shift()
    counts = repeats.groupby(frame["respondent"]).agg(["sum", "size"])
    return counts.loc[(counts["sum"] == 0) & (counts["size"] >= threshold), "size"].map(
        "alternated over {} pairs".format
    )


def _chose_left(frame: pd.DataFrame) -> pd.Series:
    return frame["choice"] == (frame["shown_left"].fillna("A") if "shown_left" in frame else "A")
