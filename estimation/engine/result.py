"""What every estimator returns."""

import math
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from estimation.engine.value_set import ValueSet


@dataclass(frozen=True)
class Fit:
    """A model that converged and is identified. Anything less is a FitError."""

    model: str
    options: dict[str, Any]
    log_likelihood: float
    respondents: int
    observations: int
    free_parameters: int
    coefficients: pd.DataFrame  # term, estimate, se, model_se; on the model's own scale
    auxiliary: pd.DataFrame  # the same, for standard deviations, scales and shares
    anchor: str
    value_set: ValueSet
    values: pd.DataFrame  # state, value, se, lower, upper; anchored
    warnings: list[str]
    seconds: float
    details: dict[str, Any] = field(default_factory=dict)  # what only some models or options report

    @property
    def aic(self) -> float:
        return 2 * self.free_parameters - 2 * self.log_likelihood

    @property
    def bic(self) -> float:
        """The sample size is the number of respondents, who are the independent units."""
        return math.log(self.respondents) * self.free_parameters - 2 * self.log_likelihood

    def to_dict(self) -> dict[str, Any]:
        """Plain data, as `valuation fit --json` prints it."""
        return {
            "model": self.model,
            "converged": True,
            "log_likelihood": self.log_likelihood,
            "aic": self.aic,
            "bic": self.bic,
            "free_parameters": self.free_parameters,
            "respondents": self.respondents,
            "observations": self.observations,
            "coefficients": self.coefficients.to_dict("records"),
            "auxiliary": self.auxiliary.to_dict("records"),
            "anchor": self.anchor,
            "decrements": self.value_set.table().to_dict("records"),
            "values": self.values.to_dict("records"),
            **self.details,
            "options": self.options,
            "warnings": self.warnings,
            "seconds": self.seconds,
        }
