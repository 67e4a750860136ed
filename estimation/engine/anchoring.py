"""From a model's own scale to the QALY scale, with the anchor's uncertainty."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from estimation.engine.errors import FitError
from estimation.engine.registry import ESTIMATORS, Estimator
from estimation.engine.sample import Sample
from estimation.engine.selection import for_model
from estimation.engine.solution import Solution, jacobian, sandwich, solve
from estimation.engine.terms import Array
from estimation.engine.value_set import Z95, ValueSet
from surveys.errors import InputError
from surveys.instruments import DEAD
from surveys.tables.answers import Answers


@dataclass(frozen=True)
class Target:
    """The decrement that the anchor's state is to have. Where TTO answers give it, it is uncertain too."""

    decrement: float = 1.0
    influence: pd.Series = field(default_factory=lambda: pd.Series(dtype=float))  # by respondent


@dataclass(frozen=True)
class Anchor:
    name: str
    state: str | None = None  # None leaves the scale as it is
    row: Array | None = None  # that state's terms
    target: Target = field(default_factory=Target)

    def apply(self, solution: Solution, theta: Array, target: float) -> Array:
        """Anchored decrements. Each latent class is anchored by itself, and then they are averaged by share."""
        count = len(solution.sample.terms.names)
        parts = [(share, latent[:count]) for share, latent in solution.likelihood.components(theta)]
        scaled = [share * x * (1 if self.row is None else target / (self.row @ x)) for share, x in parts]
        return np.sum(scaled, axis=0)


def choose_anchor(estimator: Estimator, solution: Solution, answers: Answers) -> Anchor:
    """`answers` are all that may be used: the anchor can rest on a table that the model doesn't."""
    options, terms = solution.sample.options, solution.sample.terms
    name, by_hand = options["anchor"], options["anchor_value"]
    if by_hand is not None and not (name := name or "worst-state").startswith("worst"):
        raise InputError(f"--anchor-value sets the worst state's value, so it can't go with --anchor {name}.")
    name = name or estimator.own_anchor or ("dead" if DEAD in terms.own else "none")
    if name in {"native", "duration"} and name != estimator.own_anchor:
        raise InputError(f"{estimator.name} has no {name} anchor. Use dead, or one of the worst-state anchors.")
    if name in {"native", "duration", "none"}:
        return Anchor(name)
    if name == "dead":
        if DEAD not in terms.own:
            raise InputError("--anchor dead needs dead among the alternatives fitted. Use a worst-state anchor.")
        return Anchor(name, DEAD, terms.matrix([DEAD])[0])
    state = _worst_state(solution)
    if by_hand is not None or name == "worst-state":
        target = Target(1 - (by_hand or 0))
    elif "tto" not in answers.tables:
        raise InputError(f"--anchor {name} needs TTO answers (--tto), or the worst state's value (--anchor-value).")
    else:
        target = (_observed if name == "worst-tto" else _modelled)(state, solution.sample, answers)
    return Anchor(name, state, terms.matrix([state])[0], target)


def _worst_state(solution: Solution) -> str:
    terms, given = solution.sample.terms, solution.sample.options["anchor_state"]
    if given:
        return terms.instrument.parse(given)
    if worst := terms.instrument.worst:
        if not terms.covers(worst):
            raise InputError(f"The worst state, {worst}, is not in the data. Name another with --anchor-state.")
        return worst
    states = [state for state in solution.sample.states if state != DEAD]
    return states[np.argmax(terms.matrix(states) @ Anchor("none").apply(solution, solution.theta, 1))]


def _tto_sample(sample: Sample, answers: Answers) -> Sample:
    estimator = ESTIMATORS["tto-re"]
    shared = {option.name for option in estimator.options} - {"reference"}
    options = estimator.clean({name: value for name, value in sample.options.items() if name in shared})
    return Sample(for_model(estimator, answers, options), options)


def _observed(state: str, sample: Sample, answers: Answers) -> Target:
    tto = _tto_sample(sample, answers)
    rows = tto.answers.tables["tto"]
    rows = rows[rows["state"] == state]
    if rows["respondent"].nunique() < 2:
        raise InputError(
            f"Fewer than two people valued {state} by TTO. Use --anchor worst-tto-model or --anchor-value."
        )
    who, loss = tto.who(rows), 1 - rows["value"].to_numpy()
    shares = tto.weights[who] / tto.weights[who].sum()
    mean = float(shares @ loss)
    influence = np.bincount(who, shares * (loss - mean), len(tto.respondents))
    return Target(mean, pd.Series(influence, tto.respondents))


def _modelled(state: str, sample: Sample, answers: Answers) -> Target:
    try:
        solution = solve(ESTIMATORS["tto-re"], _tto_sample(sample, answers))
    except FitError as error:
        raise FitError(f"The TTO model behind the anchor failed. {error}") from None
    row = solution.sample.terms.matrix([state])[0]

    def predict(theta: Array) -> Array:
        return np.array([row @ Anchor("native").apply(solution, theta, 1)])

    influence = solution.influence @ jacobian(predict, solution.theta)[0]
    return Target(float(predict(solution.theta)[0]), pd.Series(influence, solution.sample.respondents))


def value_set(solution: Solution, anchor: Anchor) -> ValueSet:
    """Delta-method covariance. One person's answers can move both the model and the anchor, so influences add."""
    _check_divisors(solution, anchor)
    theta, target = solution.theta, anchor.target
    decrements = anchor.apply(solution, theta, target.decrement)
    influence = solution.influence @ jacobian(lambda at: anchor.apply(solution, at, target.decrement), theta).T
    if len(target.influence):
        through_target = np.outer(target.influence, decrements / target.decrement)
        stacked = pd.DataFrame(np.vstack([influence, through_target]))
        influence = stacked.groupby(solution.sample.respondents.append(target.influence.index)).sum().to_numpy()
    return ValueSet(solution.sample.terms, decrements, sandwich(influence), anchored=anchor.name != "none")


def _check_divisors(solution: Solution, anchor: Anchor) -> None:
    """A ratio means nothing unless its divisor is clearly positive."""
    likelihood, row, target = solution.likelihood, anchor.row, anchor.target
    if target.decrement <= Z95 * float(np.sqrt((target.influence**2).sum())):
        raise FitError(f"The anchor is near zero: TTO doesn't put {anchor.state} clearly below full health.")
    _require_positive("the value of a year of life (LY)", solution, likelihood.divisors)
    if row is not None:
        _require_positive(
            f"the decrement of {anchor.state}",
            solution,
            lambda theta: np.array([row @ latent[: len(row)] for _, latent in likelihood.components(theta)]),
        )


def _require_positive(what: str, solution: Solution, divisors: Callable[[Array], Array]) -> None:
    if not len(estimates := divisors(solution.theta)):
        return
    errors = np.sqrt(np.diag(sandwich(solution.influence @ jacobian(divisors, solution.theta).T)))
    for number, (estimate, se) in enumerate(zip(estimates, errors, strict=True), 1):
        if estimate <= Z95 * se:
            fault, remedy = (
                ("has the wrong sign", "Check whether the answers are coded the wrong way round")
                if estimate < -Z95 * se
                else ("is near zero", "Use another anchor, or collect more answers")
            )
            where = f" in class {number}" if len(estimates) > 1 else ""
            raise FitError(f"The anchor {fault}: {what}{where} is {estimate:.3f} (se {se:.3f}). {remedy}.")
