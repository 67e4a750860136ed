"""Maximising a model's likelihood, and the one sandwich."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from estimation.engine.diagnosis import check_identified, check_optimum
from estimation.engine.likelihoods.base import Likelihood
from estimation.engine.likelihoods.products import multiplicative
from estimation.engine.optimiser import Optimum, maximise
from estimation.engine.registry import Estimator
from estimation.engine.sample import Sample
from estimation.engine.terms import Array

_ZERO_SD = 1e-3  # in standard errors


@dataclass(frozen=True)
class Solution:
    sample: Sample
    likelihood: Likelihood
    optimum: Optimum

    @property
    def theta(self) -> Array:
        return self.optimum.theta

    @cached_property
    def model_covariance(self) -> Array:
        return np.linalg.inv(-self.optimum.evaluation.hessian)

    @cached_property
    def influence(self) -> Array:
        """(respondents, parameters): how far each person moves the estimates."""
        return (self.optimum.evaluation.scores * self.sample.weights[:, None]) @ self.model_covariance

    @cached_property
    def zero_sds(self) -> list[int]:
        small = np.abs(self.theta) < _ZERO_SD * np.sqrt(np.diag(self.model_covariance))
        return [at for at, p in enumerate(self.likelihood.parameters) if p.shown == "abs" and small[at]]

    def table(self) -> pd.DataFrame:
        """Every parameter on the scale that it is reported on."""
        parameters = self.likelihood.parameters
        estimate, slope = np.array([p.show(value) for p, value in zip(parameters, self.theta, strict=True)]).T
        se = np.sqrt(np.diag(sandwich(self.influence)))
        model_se = np.sqrt(np.diag(self.model_covariance) * self.likelihood.classical_factor)
        # At zero every score of a standard deviation vanishes, and the sandwich with them; the curvature doesn't.
        estimate[self.zero_sds], se[self.zero_sds] = 0, model_se[self.zero_sds]
        names = [p.name for p in parameters]
        return pd.DataFrame({"term": names, "estimate": estimate, "se": se * slope, "model_se": model_se * slope})


def sandwich(influence: Array) -> Array:
    """The covariance clustered by respondent, with the factor G/(G − 1)."""
    return influence.T @ influence * len(influence) / (len(influence) - 1)


def jacobian(function: Callable[[Array], Array], at: Array) -> Array:
    """(outputs, inputs) by central differences, for the delta method's cheap and smooth functions."""
    steps = np.diag(1e-6 * np.maximum(np.abs(at), 1e-2))
    return np.array([(function(at + step) - function(at - step)) / (2 * step.sum()) for step in steps]).T


def solve(estimator: Estimator, sample: Sample) -> Solution:
    return solve_likelihood(estimator.build(sample), sample)


def solve_likelihood(likelihood: Likelihood, sample: Sample) -> Solution:
    if sample.terms.kind == "multiplicative":
        likelihood = multiplicative(likelihood, sample.terms)
    design = likelihood.design()
    check_identified(likelihood.parameters, design, sample.terms)

    def on_step(number: int, height: float) -> None:
        sample.progress(None, f"Step {number + 1}: log-likelihood {height:,.2f}")

    optimum = maximise(likelihood, likelihood.start(sample.weights), sample.weights, on_step)
    check_optimum(likelihood, design, optimum)
    return Solution(sample, likelihood, optimum)
