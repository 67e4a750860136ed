"""How well values agree with observed TTO, and with each other."""

import pandas as pd

from surveys.tables.answers import Answers


def observed_tto(answers: Answers) -> pd.DataFrame:
    """Each state's mean TTO value, best first: state, mean, se, n."""
    frame = answers.of_kind("main").tables.get("tto")
    if frame is None:
        return pd.DataFrame(columns=["state", "mean", "se", "n"])
    means = frame.groupby("state")["value"].agg(mean="mean", se="sem", n="size").reset_index()
    return means.sort_values(["mean", "state"], ascending=[False, True], ignore_index=True)
