"""What the optimiser, the sandwich and the anchors need from any model."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from estimation.engine.terms import Array


@dataclass(frozen=True)
class Parameter:
    name: str
    term: str | None = None  # the term whose coefficient this is, if any
    pattern: str = "{}"  # name = pattern.format(term); coefficients with one pattern make one set of decrements
    # Estimated without bounds and shown transformed. A standard deviation that may be zero is estimated with a
    # sign ("abs"): zero is then an ordinary maximum, not a boundary.
    shown: Literal["plain", "exp", "abs", "inverse"] = "plain"
    auxiliary: bool = False
    unit: float = 1.0  # what it is multiplied by to be shown

    def show(self, value: float) -> tuple[float, float]:
        """The value as reported, and the size of that transform's slope."""
        if self.shown == "exp":
            return math.exp(value), math.exp(value)
        if self.shown == "inverse":
            return 1 / value, value**-2
        return self.unit * (abs(value) if self.shown == "abs" else value), self.unit


@dataclass(frozen=True)
class Evaluation:
    log_likelihoods: Array  # (respondents,), unweighted
    scores: Array = field(default_factory=lambda: np.empty(0))  # (respondents, parameters), unweighted
    hessian: Array = field(default_factory=lambda: np.empty(0))  # of the weighted sum


class Likelihood(ABC):
    """Weights are by respondent, so a bootstrap sample is only another set of weights."""

    parameters: list[Parameter]
    classical_factor = 1.0  # from the inverse information to `model_se`; least squares sets n/(n − k)

    @abstractmethod
    def evaluate(self, theta: Array, weights: Array, derivatives: bool = True) -> Evaluation: ...

    @abstractmethod
    def design(self) -> Array:
        """(parameters, parameters) cross-products, singular in just the directions that no answers could reveal."""

    def start(self, weights: Array) -> Array:
        return np.zeros(len(self.parameters))

    def components(self, theta: Array) -> list[tuple[float, Array]]:
        """(share, latent decrements) for each class of people. Entries after the terms' are ignored."""
        return [(1.0, theta)]

    def scales(self, theta: Array) -> dict[str, float]:
        """What the values rest on being clearly positive, by the name that a message gives it."""
        return {}

    def cautions(self, theta: Array, weights: Array) -> list[str]:
        """Signs in the answers that the model doesn't suit them."""
        return []


def side_by_side(*blocks: Array) -> Array:
    """A block-diagonal matrix."""
    ends = np.cumsum([len(block) for block in blocks])
    whole = np.zeros((ends[-1], ends[-1]))
    for block, end in zip(blocks, ends, strict=True):
        whole[end - len(block) : end, end - len(block) : end] = block
    return whole
