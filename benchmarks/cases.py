"""The fits that are timed. `python -m benchmarks.cases NAME [TIMES_THE_PEOPLE]` runs one."""

import json
import sys
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from benchmarks.measuring import best_time, reference
from estimation.engine import fit, read_answers
from surveys.instruments import Instrument
from surveys.tables.answers import Answers
from tests.support import scenarios as drawn
from tests.support.scenarios import FIVE, THREE


@dataclass(frozen=True)
class Case:
    title: str
    model: str
    answers: Callable[[int], Answers]  # given a multiple of the people
    peer: str = ""
    options: dict[str, Any] = field(default_factory=dict)
    scales: bool = True


def _simulated(
    instrument: Instrument, table: str, draw: Callable[..., Any], people: int, **how: Any
) -> Callable[[int], Answers]:
    return lambda times: Answers(instrument, {table: draw(np.random.default_rng(1), people * times, **how)})


def _varied(rng: np.random.Generator, people: int) -> Any:
    return drawn.pairs(
        rng, people, 12, 5, 6, drawn.TRUTH[5] + 0.07 * rng.normal(size=(people, 5, 5)) * [0, 1, 1, 1, 1], dead=0
    )


def _uk(_: int) -> Answers:
    return read_answers(THREE, rank=reference("uk_mvh_1993", "rank_implied.csv"))


def _norway(_: int) -> Answers:
    return read_answers(FIVE, tto=reference("norway_5l", "tto.csv"), dce=reference("norway_5l", "dce.csv"))


CASES = {
    "rank": Case("3,395 × 14 cards", "rank-logit", _simulated(THREE, "rank", drawn.ranks, 3395, ties=0), "coxph"),
    "ties": Case("exact ties, UK implied ranks", "rank-logit", _uk, "coxph", scales=False),
    "tto": Case("1,000 × 10", "tto-re", _simulated(FIVE, "tto", drawn.tto, 1000, each=10, top=5, pool=86), "lmer"),
    "logit": Case(
        "4,000 × 15", "dce-logit", _simulated(FIVE, "dce", drawn.blocked_pairs, 4000, each=15), "statsmodels"
    ),
    "probit": Case(
        "400 × 8",
        "dce-probit-re",
        _simulated(FIVE, "dce", drawn.pairs, 400, each=8, top=5, scale=2.5, dead=0, probit_tau=0.5),
        "glmer",
    ),
    "mixed": Case(
        "1,000 × 12, 20 random terms, 100 draws",
        "dce-mixed-logit",
        _simulated(FIVE, "dce", _varied, 1000),
        "xlogit",
        {"draws": 100},
    ),
    "hybrid": Case("Norway", "hybrid", _norway, scales=False),
    "bootstrap": Case("Norway, 1,000 bootstraps", "hybrid", _norway, options={"bootstrap": 1000}, scales=False),
    "rank-mixed": Case(
        "501 × 3 × 8 cards, ties, 1,000 draws",
        "rank-mixed-logit",
        _simulated(Instrument(), "rank", drawn.common_scale, 501),
        options={"no_draws_check": True},
    ),
}

if __name__ == "__main__":
    case = CASES[sys.argv[1]]
    answers = case.answers(int(sys.argv[2]) if sys.argv[2:] else 1)
    print(json.dumps(best_time(lambda: fit(case.model, answers, **case.options))[0]))
