"""As peers.R, for statsmodels and xlogit. It imports nothing of the product's, so that the memory is the peer's."""

import json
import sys
from collections.abc import Callable

import numpy as np
import pandas as pd

from benchmarks.measuring import best_time


def statsmodels(table: pd.DataFrame) -> Callable[[], np.ndarray]:
    from statsmodels.api import Logit

    x = table.filter(like="x")

    def estimate() -> np.ndarray:
        found = Logit(table["y"], x).fit(disp=False)
        return np.array([found.params, found.bse])[0]

    return estimate


def xlogit(table: pd.DataFrame) -> Callable[[], np.ndarray]:
    from xlogit import MixedLogit

    x, count = table.filter(like="x"), len(table)
    long = {
        "X": np.stack([x, 0 * x], axis=1).reshape(2 * count, -1),
        "y": np.column_stack([table["y"], 1 - table["y"]]).ravel(),
        "alts": np.tile([0, 1], count),
        "ids": np.arange(count).repeat(2),
        "panels": table["who"].to_numpy().repeat(2),
    }

    def estimate() -> np.ndarray:
        model = MixedLogit()
        model.fit(**long, varnames=list(x), randvars=dict.fromkeys(x, "n"), n_draws=100, verbose=0)
        return model.coeff_[: x.shape[1]]

    return estimate


if __name__ == "__main__":
    seconds, estimates = best_time(
        {"statsmodels": statsmodels, "xlogit": xlogit}[sys.argv[1]](pd.read_csv(sys.argv[2]))
    )
    print(json.dumps([seconds, estimates.tolist()]))
