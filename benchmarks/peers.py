"""Our fits against other software's, on the same data in one run: python -m benchmarks.peers [NAME ...]

A peer is given its dummy variables ready made, and isn't asked for clustered errors. We start from states as text.
"""

import os
import shutil
import sys
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.cases import CASES, Case
from benchmarks.measuring import apart, duration, heading, row
from estimation.engine import Fit, fit
from surveys.tables.answers import Answers

# In standard errors. glmer stops early, and xlogit's draws are not ours.
_AGREE_WITHIN = {"coxph": 0.001, "lmer": 0.001, "statsmodels": 0.001, "glmer": 0.05, "xlogit": 1}


def _peers_table(answers: Answers, ours: Fit) -> pd.DataFrame:
    """`who`, `y`, and a column for each term, signed so that the peer's coefficients are our decrements."""
    ((name, frame),), matrix = answers.tables.items(), ours.value_set.terms.matrix
    if name == "dce":
        x, y = matrix(list(frame["state_b"])) - matrix(list(frame["state_a"])), frame["choice"] == "A"
    elif name == "rank":
        x, y = -matrix(list(frame["state"])), frame["rank"]
    else:
        x, y = matrix(list(frame["state"])), 1 - frame["value"]
    return pd.DataFrame(x).add_prefix("x").assign(who=pd.factorize(frame["respondent"])[0], y=y.to_numpy(float))


def _against_peer(case: Case, seconds: float) -> list[str]:
    answers = case.answers(1)
    ours = fit(case.model, answers, **case.options | ({"ties": "efron"} if case.peer == "coxph" else {}))
    with tempfile.TemporaryDirectory() as folder:
        _peers_table(answers, ours).to_csv(path := Path(folder, "table.csv"), index=False)
        in_python = case.peer in {"statsmodels", "xlogit"}
        program = (
            [sys.executable, "-m", "benchmarks.python_peers"]
            if in_python
            else ["Rscript", Path(__file__).with_suffix(".R")]
        )
        (theirs, estimates), memory = apart(*program, case.peer, path)
    gap = np.abs((ours.coefficients["estimate"] - estimates) / ours.coefficients["model_se"]).max()
    if gap > _AGREE_WITHIN[case.peer]:
        raise SystemExit(f"{case.model} and {case.peer} differ by {gap:.3f} standard errors")
    return [case.peer, duration(theirs), f"{memory:.0f}", f"{theirs / seconds:.1f}×", f"{gap:.0e}"]


def main(names: list[str]) -> None:
    measured = {}
    if not shutil.which("Rscript"):
        raise SystemExit("Some peers need R: apt install r-cran-survival r-cran-lme4")
    heading("fit", "time", "MB", "peer", "its time", "its MB", "ratio", "largest gap, in SEs")
    for name in names:
        case = CASES[name]
        if not case.scales and "VALUATION_REFERENCE_DATA" not in os.environ:
            row(f"`{case.model}`, {case.title}", "needs VALUATION_REFERENCE_DATA")
            continue
        measured[name] = seconds, memory = apart(sys.executable, "-m", "benchmarks.cases", name)
        row(
            f"`{case.model}`, {case.title}",
            duration(seconds),
            f"{memory:.0f}",
            *_against_peer(case, seconds) if case.peer else [""] * 5,
        )
    heading("at ten times the people", "time", "memory")
    for name in filter(lambda name: CASES[name].scales and "QUICK" not in os.environ, names):
        larger = apart(sys.executable, "-m", "benchmarks.cases", name, 10)
        row(
            f"`{CASES[name].model}`",
            *(f"{after / before:.1f}×" for after, before in zip(larger, measured[name], strict=True)),
        )


if __name__ == "__main__":
    main(sys.argv[1:] or list(CASES))
