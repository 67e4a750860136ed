"""Simulated answers from each estimator's own model, at its paper's sample size.

They are drawn here with plain NumPy, apart from the engine, so that recovering the truth is a real check.
`benchmarks/coverage.py` repeats them.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import combinations

import numpy as np
import pandas as pd

from estimation.engine import fit
from surveys.instruments import Instrument, load_instrument
from surveys.tables.answers import Answers
from tests.support.command import published

THREE, FIVE = load_instrument("eq-5d-3l"), load_instrument("eq-5d-5l")
# (dimensions, levels): the decrement of each level
TRUTH = {
    3: np.array([[0, 0.08, 0.3], [0, 0.1, 0.22], [0, 0.05, 0.14], [0, 0.12, 0.36], [0, 0.07, 0.26]]),
    5: np.outer([0.22, 0.2, 0.17, 0.36, 0.42], [0, 0.15, 0.33, 0.75, 1]),
}


def codes(levels):
    return ((levels + 1) @ 10 ** np.arange(5)[::-1]).astype(str).astype(object)


def loss(levels, truth):
    """For one table of decrements, or one for each person."""
    if truth.ndim == 2:
        return truth[np.arange(5), levels].sum(axis=-1)
    person = np.arange(len(truth)).reshape(-1, *[1] * (levels.ndim - 1))
    return truth[person, np.arange(5), levels].sum(axis=-1)


def shown(rng, top, pool, people, each):
    """(people, each, dimensions) levels from 0: different states for a person, from a pool that holds the worst."""
    design = np.random.default_rng(pool).choice(np.arange(1, top**5 - 1), pool - 1, replace=False)
    design = np.column_stack(np.unravel_index([*design, top**5 - 1], (top,) * 5))
    return design[rng.random((people, pool)).argsort(axis=1)[:, :each]]


def table(shape, **columns):
    ids = np.arange(shape[0]).astype(str).astype(object).repeat(np.prod(shape[1:]))
    return pd.DataFrame(
        {"respondent": ids} | {name: np.broadcast_to(cells, shape).flatten() for name, cells in columns.items()}
    )


def tto(rng, people=3000, each=12, top=3, pool=42, sd=0.3, tau=0.25, floor=-np.inf, fanning=0.0, scale=1.0):
    levels = shown(rng, top, pool, people, each)
    mean = scale * loss(levels, TRUTH[top])
    value = 1 - mean + sd * np.exp(fanning * mean) * rng.normal(size=mean.shape) + tau * rng.normal(size=(people, 1))
    return table(mean.shape, state=codes(levels), value=np.maximum(value, floor))


def ranks(rng, people=3395, each=13, thurstone=False, inverted=False, ties=0.1, scale=1.0):
    levels = shown(rng, 3, 42, people, each)
    value = np.column_stack([1 - scale * loss(levels, TRUTH[3]), np.zeros(people)])
    if thurstone:
        utility = value + 0.3 * rng.normal(size=value.shape) * (np.arange(each + 1) < each)
    else:
        utility = 5 * value + rng.gumbel(size=value.shape) * (-1 if inverted else 1)
    places = np.cumsum(rng.random(value.shape) >= ties, axis=1) + 1.0  # neighbours are merged at random
    rank = np.take_along_axis(places, (-utility).argsort(axis=1).argsort(axis=1), axis=1)
    return table(value.shape, task="1", state=np.column_stack([codes(levels), np.full(people, "dead")]), rank=rank)


def pairs(rng, people, each, top=3, scale=4.0, truth=None, dead=2, probit_tau=None, years=False, rate=0.0):
    levels = rng.integers(top, size=(people, each, 2, 5))
    value, states = 1 - loss(levels, TRUTH[top] if truth is None else truth), codes(levels)
    value[:, :dead, 1], states[:, :dead, 1] = 0, "dead"
    extra = {}
    if years:
        lived = rng.choice([1.0, 4, 6, 10], value.shape)
        value *= -np.expm1(-rate * lived) / rate if rate else lived
        extra = {"years_a": lived[..., 0], "years_b": lived[..., 1]}
    size = (people, each)
    noise = (
        rng.logistic(size=size)
        if probit_tau is None
        else rng.normal(size=size) + probit_tau * rng.normal(size=(people, 1))
    )
    choice = np.where(scale * (value[..., 0] - value[..., 1]) + noise > 0, "A", "B").astype(object)
    task = np.arange(each).astype(str).astype(object)
    return table(size, task=task, state_a=states[..., 0], state_b=states[..., 1], choice=choice, **extra)


def blocked_pairs(rng, people, each, blocks=28):
    """As in a real study, where many people answer each pair."""
    levels = np.random.default_rng(0).integers(5, size=(blocks, each, 2, 5))[np.arange(people) % blocks]
    lost, states, size = loss(levels, TRUTH[5]), codes(levels), (people, each)
    choice = np.where(4 * (lost[..., 1] - lost[..., 0]) + rng.logistic(size=size) > 0, "A", "B").astype(object)
    task = np.arange(each).astype(str).astype(object)
    return table(size, task=task, state_a=states[..., 0], state_b=states[..., 1], choice=choice)


def varied_tastes(rng, people):
    return TRUTH[3] + 0.12 * rng.normal(size=(people, 5, 3)) * [0, 0.5, 1]


def two_classes(rng, people):
    """Shares of 0.6 and 0.4, whose average is the truth."""
    apart = TRUTH[3] * np.array([1, 1, 0, -1, -1])[:, None]
    return TRUTH[3] + np.where(rng.random(people) < 0.6, 0.6, -0.9)[:, None, None] * apart


def hernandez_table():
    rows = published("hernandez2012_states").fillna({"instrument": "", "loading": 0})
    return rows.set_index((rows["instrument"] + ":" + rows["state"]).str.lstrip(":"))


def common_scale(rng, people=501, scale=13.071, tied_people=0.31):
    """Table 4 of Hernández Alava et al.: 20 versions of three rankings of eight cards."""
    rows, design = hernandez_table(), np.random.default_rng(0)
    names = rows["instrument"].unique()[:6]
    worst = {name: rows.index[rows["instrument"] == name][-1] for name in names}
    halves = {name: np.array_split(rows.index[rows["instrument"] == name][:-1], 2) for name in names}
    turn, versions = dict.fromkeys(names, 0), []
    for chosen in combinations(design.permutation(names), 3):
        versions.append([])
        for pair in combinations(chosen, 2):
            cards = ["best state", "dead"]
            for name in pair:
                turn[name] += 1
                cards += [*(half[turn[name] % len(half)] for half in halves[name]), worst[name]]
            versions[-1].append(rows.index.get_indexer(cards))
    cards = np.array(versions)[np.arange(people) % 20]  # (people, 3, 8)
    nest = np.select(
        [rows.index == "best state", rows["mixed"] == 1, rows.index.isin([*worst.values(), "dead"])], [0, 1, 3], 2
    )
    nests = rng.normal(size=(people, 4)) * published("hernandez2012_nests")["sd"].to_numpy()
    taste = rows["mixed"].to_numpy() + nests[:, nest] + rng.normal(size=(people, 1)) * rows["loading"].to_numpy()
    utility = scale * taste[np.arange(people)[:, None, None], cards] + rng.gumbel(size=cards.shape)
    # Someone who ties merges one pair of neighbours, never the top card, in one ranking or more.
    merges = (rng.permutation(people)[:, None] < tied_people * people) & (rng.random((people, 3)) < [1, 0.3, 0.3])
    places = np.arange(1.0, 9) - (np.arange(8) >= rng.integers(2, 8, (people, 3, 1))) * merges[..., None]
    rank = np.take_along_axis(places, (-utility).argsort(axis=2).argsort(axis=2), axis=2)
    return table(
        cards.shape,
        task=np.array(list("123"), dtype=object)[:, None],
        state=rows.index.to_numpy(object)[cards],
        rank=rank,
    )


@dataclass(frozen=True)
class Scenario:
    model: str
    draw: Callable  # (rng, people) -> tables
    people: int
    options: dict = field(default_factory=dict)
    instrument: Instrument = THREE
    scale: float = 1.0  # of the true decrements

    def answers(self, seed=0, people=None):
        return Answers(self.instrument, self.draw(np.random.default_rng(seed), people or self.people))

    def fit(self, answers, **options):
        return fit(self.model, answers, **(self.options | options))

    def truth(self):
        """The true value of the states that are checked."""
        if not self.instrument.shape:
            return hernandez_table()["mixed"].drop(["best state", "dead", "EQ-5D:11111", "OPUS:1111"])
        top = self.instrument.shape[0]
        levels = np.vstack(
            [shown(np.random.default_rng(0), top, 20, 1, 20)[0], np.eye(5, dtype=int), np.eye(5, dtype=int) * (top - 1)]
        )
        return pd.Series(1 - self.scale * loss(levels, TRUTH[top]), codes(levels))


def _composite(rng, people, **more):
    return tto(rng, people, 10, 5, 86, floor=-1, **more)


_FULL = {"random_intercept": True, "heteroskedastic": True}
_MILD = 0.3  # so mild that no answer is worse than dead, where the episodic model has no bias


def _mild_tto(rng, people):
    return tto(rng, people, sd=0.08, tau=0.05, scale=_MILD)


SCENARIOS = {
    "tto-ols": Scenario("tto-ols", lambda rng, n: {"tto": tto(rng, n)}, 3000),
    "tto-re": Scenario("tto-re", lambda rng, n: {"tto": tto(rng, n, 8, 5, 98)}, 307, instrument=FIVE),
    "tto-tobit": Scenario("tto-tobit", lambda rng, n: {"tto": _composite(rng, n, sd=0.5)}, 1000, instrument=FIVE),
    "tto-tobit, random intercept, heteroskedastic": Scenario(
        "tto-tobit", lambda rng, n: {"tto": _composite(rng, n, fanning=0.6)}, 1000, _FULL, FIVE
    ),
    "tto-episodic, no state worse than dead": Scenario(
        "tto-episodic", lambda rng, n: {"tto": _mild_tto(rng, n)}, 3333, {"file_transform": "raw"}, scale=_MILD
    ),
    "rank-logit": Scenario("rank-logit", lambda rng, n: {"rank": ranks(rng, n)}, 3395),
    "rank-logit, inverted": Scenario(
        "rank-logit", lambda rng, n: {"rank": ranks(rng, n, 8, inverted=True)}, 306, {"inverted": True}
    ),
    "rank-probit": Scenario("rank-probit", lambda rng, n: {"rank": ranks(rng, n, thurstone=True, ties=0)}, 3355),
    "rank-tto-probit, no state worse than dead": Scenario(
        "rank-tto-probit",
        lambda rng, n: {"tto": _mild_tto(rng, n), "rank": ranks(rng, n, thurstone=True, ties=0, scale=_MILD)},
        3333,
        {"file_transform": "raw"},
        scale=_MILD,
    ),
    "rank-mixed-logit": Scenario(
        "rank-mixed-logit",
        lambda rng, n: {"rank": common_scale(rng, n)},
        501,
        {"draws": 200, "no_draws_check": True},
        Instrument(),
    ),
    "dce-logit": Scenario("dce-logit", lambda rng, n: {"dce": pairs(rng, n, 8)}, 1000),
    "dce-logit, anchored on TTO": Scenario(
        "dce-logit", lambda rng, n: {"dce": pairs(rng, n, 7, dead=0), "tto": tto(rng, n)}, 1000, {"anchor": "worst-tto"}
    ),
    "dce-probit-re": Scenario(
        "dce-probit-re", lambda rng, n: {"dce": pairs(rng, n, 8, 5, 2.5, probit_tau=0.5)}, 402, instrument=FIVE
    ),
    "dce-duration": Scenario(
        "dce-duration", lambda rng, n: {"dce": pairs(rng, n, 6, scale=0.8, dead=0, years=True)}, 1000
    ),
    "dce-duration, discounting": Scenario(
        "dce-duration",
        lambda rng, n: {"dce": pairs(rng, n, 6, scale=1, dead=0, years=True, rate=0.08)},
        1000,
        {"discounting": True, "no_main_effects": True},
    ),
    "dce-mixed-logit": Scenario(
        "dce-mixed-logit",
        lambda rng, n: {"dce": pairs(rng, n, 12, scale=6, truth=varied_tastes(rng, n))},
        1000,
        {"draws": 200},
    ),
    "dce-mixed-logit, duration": Scenario(
        "dce-mixed-logit",
        lambda rng, n: {"dce": pairs(rng, n, 12, 3, 0.8, varied_tastes(rng, n), 0, years=True)},
        1000,
        {"draws": 200, "no_main_effects": True},
    ),
    "dce-latent-class": Scenario(
        "dce-latent-class",
        lambda rng, n: {"dce": pairs(rng, n, 12, truth=two_classes(rng, n))},
        1000,
        {"max_classes": 3, "starts": 4},
    ),
    "dce-latent-class, duration": Scenario(
        "dce-latent-class",
        lambda rng, n: {"dce": pairs(rng, n, 12, 3, 0.8, two_classes(rng, n), 0, years=True)},
        1000,
        {"classes": 2, "starts": 4, "no_main_effects": True},
    ),
    "hybrid": Scenario(
        "hybrid",
        lambda rng, n: {"tto": _composite(rng, n, sd=0.5), "dce": pairs(rng, n, 7, 5, 6, dead=0)},
        1000,
        instrument=FIVE,
    ),
    "hybrid, multiplicative, random intercept, heteroskedastic": Scenario(
        "hybrid",
        lambda rng, n: {"tto": _composite(rng, n, fanning=0.6), "dce": pairs(rng, n, 7, 5, 6, dead=0)},
        1000,
        _FULL | {"terms": "multiplicative"},
        FIVE,
    ),
}
