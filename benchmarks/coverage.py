"""How often each estimator's 95% intervals cover the true values, on answers simulated from its own model.

python -m benchmarks.coverage [--repeats N] [NAME ...]
"""

import argparse

import numpy as np

from estimation.engine import FitError
from tests.support.scenarios import SCENARIOS


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", help="the starts of scenarios' names; by default all")
    parser.add_argument("--repeats", type=int, default=200)
    arguments = parser.parse_args()
    print("| estimator | people | studies | refused | coverage | its standard error |\n|---|--:|--:|--:|--:|--:|")
    for name, scenario in SCENARIOS.items():
        if not name.startswith(tuple(arguments.names) or ""):
            continue
        truth, shares = scenario.truth(), []
        for seed in range(1, arguments.repeats + 1):
            try:
                found = scenario.fit(scenario.answers(seed)).value_set.score(truth.index)
            except FitError:
                continue
            shares.append(((found["lower"] <= truth.to_numpy()) & (truth.to_numpy() <= found["upper"])).mean())
        error = np.std(shares, ddof=1) / np.sqrt(len(shares))
        counts = f"{scenario.people:,} | {arguments.repeats} | {arguments.repeats - len(shares)}"
        print(f"| {name} | {counts} | {np.mean(shares):.1%} | {error:.1%} |", flush=True)


if __name__ == "__main__":
    main()
