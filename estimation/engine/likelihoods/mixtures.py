"""What the likelihoods that average over unobserved tastes share."""

import warnings
from abc import abstractmethod
from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy.special import ndtri

from estimation.engine.likelihoods.base import Evaluation, Likelihood
from estimation.engine.terms import Array, Index
from surveys.threads import in_parallel


def normalise(log_terms: Array, axis: int) -> tuple[Array, Array]:
    """The log of the sum of the terms along an axis, and each term's share of it."""
    top = log_terms.max(axis=axis, keepdims=True)
    shares = np.exp(log_terms - top)
    total = shares.sum(axis=axis, keepdims=True)
    return (np.log(total) + top).squeeze(axis), shares / total


def normal_draws(places: Index, count: int, dimensions: int, seed: int, sequence: str = "sobol") -> Array:
    """(respondents, draws, dimensions), quasi-random, in single precision to halve the memory."""
    from scipy.stats import qmc  # slow to import, and seldom needed

    source = (qmc.Sobol if sequence == "sobol" else qmc.Halton)(dimensions, rng=seed)
    draws, order = np.empty((len(places), count, dimensions), dtype=np.float32), np.argsort(places)
    with warnings.catch_warnings(action="ignore", category=UserWarning):  # Sobol would prefer a power of two
        for people in np.array_split(order, max(1, len(order) * count // 100_000)):
            normal = ndtri(source.random(len(people) * count).clip(1e-10, 1 - 1e-10)).reshape(-1, count, dimensions)
            # With a mean of exactly zero, simulation noise can't pull a standard deviation away from zero.
            draws[people] = normal - normal.mean(axis=1, keepdims=True)
    return draws


def batches(sizes: Index, most: int) -> list[Index]:
    """Respondents in groups with equal numbers of tasks, and about `most` tasks to a group."""
    groups = [np.flatnonzero(sizes == size) for size in np.unique(sizes[sizes > 0])]
    return [
        part
        for group in groups
        for part in np.array_split(group, min(len(group), -(-sizes[group].sum() // max(most, 1))))
    ]


class Simulated(Likelihood):
    """Evaluated a few respondents at a time, so that the arrays over draws stay in cache, and on every core."""

    people: int
    parts: Sequence[tuple[Index, Any]]  # respondents, and what `_evaluate_part` needs of them

    @abstractmethod
    def _evaluate_part(
        self, theta: Array, people: Index, part: Any, weights: Array, derivatives: bool
    ) -> Evaluation: ...

    def evaluate(self, theta: Array, weights: Array, derivatives: bool = True) -> Evaluation:
        whole = Evaluation(np.zeros(self.people), np.zeros((self.people, len(theta))), np.zeros((len(theta),) * 2))
        found = in_parallel(lambda part: self._evaluate_part(theta, *part, weights[part[0]], derivatives), self.parts)
        for (people, _), piece in zip(self.parts, found, strict=True):
            whole.log_likelihoods[people] = piece.log_likelihoods
            if derivatives:
                whole.scores[people] = piece.scores
                whole.hessian[:] += piece.hessian
        return whole
