"""Fitting a registered model, from answers to an anchored result."""

import time
from typing import Any

import numpy as np

from estimation.engine.anchoring import choose_anchor, value_set
from estimation.engine.registry import find_estimator
from estimation.engine.result import Fit
from estimation.engine.sample import Progress, Sample, unreported
from estimation.engine.selection import for_model, usable
from estimation.engine.solution import Solution, solve
from estimation.engine.value_set import ValueSet
from surveys.instruments import DEAD
from surveys.tables.answers import Answers

_FEW_CLUSTERS = 30


def fit(model: str, answers: Answers, *, progress: Progress = unreported, **options: Any) -> Fit:
    """Fits `model`. Options are those of `valuation fit`, with underscores for dashes.

    Raises InputError for bad input, and FitError where the model isn't identified or doesn't converge.
    """
    began = time.perf_counter()
    estimator = find_estimator(model)
    options = estimator.clean(options)
    states = [answers.instrument.parse(state) for state in options["states"]]
    answers = usable(answers, options)
    sample = Sample(for_model(estimator, answers, options), options, progress)
    solution = solve(estimator, sample)
    anchor = choose_anchor(estimator, solution, answers)
    values = value_set(solution, anchor)
    table = solution.table()
    is_coefficient = np.array([not parameter.auxiliary for parameter in solution.likelihood.parameters])
    return Fit(
        model=model,
        options=options,
        log_likelihood=solution.optimum.log_likelihood,
        respondents=len(sample.respondents),
        observations=sample.observations,
        free_parameters=len(solution.theta),
        coefficients=table[is_coefficient].reset_index(drop=True),
        auxiliary=table[~is_coefficient].reset_index(drop=True),
        anchor=anchor.name,
        value_set=values,
        values=values.score(states or sample.states),
        warnings=[*answers.notes, *sample.answers.notes, *sample.warnings, *_warnings(solution, values)],
        seconds=time.perf_counter() - began,
        details={"anchor_state": anchor.state} if anchor.state else {},
    )


def _warnings(solution: Solution, values: ValueSet) -> list[str]:
    found = [
        f"{solution.likelihood.parameters[at].name} is estimated at zero, so the fit equals the one without it."
        for at in solution.zero_sds
    ]
    if (people := len(solution.sample.respondents)) < max(_FEW_CLUSTERS, len(solution.theta)):
        found.append(f"With only {people} respondents, clustered standard errors are likely to be too small.")
    worst = values.terms.instrument.worst
    if worst and values.terms.covers(worst) and values.score([worst])["value"].iloc[0] > 1:
        found.append(
            f"The worst state, {worst}, comes out better than full health. The answers are probably reversed: check "
            "that values are utilities, that rank 1 is best, and that `choice` is the state preferred."
        )
    if not values.anchored:
        dead = "" if DEAD in values.terms.own else " Dead was not among the alternatives."
        found.append(f"The values are on a latent scale, not the QALY scale, and can't be published.{dead}")
    return found
