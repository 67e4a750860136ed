"""A likelihood whose parameters are products of others: multiplicative terms, and scale factors."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from estimation.engine.likelihoods.base import Evaluation, Likelihood, Parameter
from estimation.engine.terms import Array, Terms
from surveys.errors import InputError

ONE = -1  # as a factor's index: the number 1


class Products(Likelihood):
    """The inner likelihood's parameter i is theta[factors[i][0]] * theta[factors[i][1]]."""

    def __init__(
        self,
        inner: Likelihood,
        parameters: list[Parameter],
        factors: Sequence[tuple[int, int]],
        start: Callable[[Array], Array],
    ) -> None:
        self.inner, self.parameters, self._start = inner, parameters, start
        self.left, self.right = np.array(factors).T

    def expand(self, theta: Array) -> Array:
        padded = np.append(theta, 1)
        return padded[self.left] * padded[self.right]

    def _jacobian(self, theta: Array) -> Array:
        padded, rows = np.append(theta, 1), np.arange(len(self.left))
        slopes = np.zeros((len(rows), len(padded)))
        slopes[rows, self.left] += padded[self.right]
        slopes[rows, self.right] += padded[self.left]
        return slopes[:, :-1]

    def evaluate(self, theta: Array, weights: Array, derivatives: bool = True) -> Evaluation:
        found = self.inner.evaluate(self.expand(theta), weights, derivatives)
        if not derivatives:
            return found
        slopes, bend = self._jacobian(theta), np.zeros((len(theta) + 1, len(theta) + 1))
        np.add.at(bend, (self.left, self.right), weights @ found.scores)
        hessian = slopes.T @ found.hessian @ slopes + (bend + bend.T)[:-1, :-1]
        return Evaluation(found.log_likelihoods, found.scores @ slopes, hessian)

    def design(self) -> Array:
        # The rank is the same at almost every point, so any point without a pattern will do.
        slopes = self._jacobian(np.random.default_rng(0).uniform(0.5, 1.5, len(self.parameters)))
        return slopes.T @ self.inner.design() @ slopes

    def start(self, weights: Array) -> Array:
        return self._start(weights)


class _Multiplicative(Products):
    def components(self, theta: Array) -> list[tuple[float, Array]]:
        return self.inner.components(self.expand(theta))

    def divisors(self, theta: Array) -> Array:
        return self.inner.divisors(self.expand(theta))


def multiplicative(inner: Likelihood, terms: Terms) -> Likelihood:
    """Restricts every set of level coefficients to a dimension's weight times a level's, the top level's being 1."""
    dimensions, most = terms.instrument.dimensions, max(terms.instrument.shape)
    if clash := {d.code for d in dimensions} & {f"L{level}" for level in range(2, most)}:
        raise InputError(f"A dimension can't be called {clash.pop()} in a multiplicative model: a level's weight is.")
    level_of = dict(zip(terms.names, terms.levels, strict=False))
    plan = []  # for each inner parameter: its first factor, and its level if that has a weight
    for parameter in inner.parameters:
        if parameter.term in level_of:
            index, level = level_of[parameter.term]
            weight = _renamed(parameter, dimensions[index].code)
            plan.append((weight, level if level < len(dimensions[index].levels) else None))
        else:
            plan.append((parameter, None))
    firsts = list(dict.fromkeys(first for first, _ in plan))
    seconds = {(first.pattern, level): _renamed(first, f"L{level}") for first, level in plan if level}
    parameters = [p for p in firsts if not p.auxiliary] + list(seconds.values()) + [p for p in firsts if p.auxiliary]
    factors = [
        (parameters.index(first), parameters.index(seconds[first.pattern, level]) if level else ONE)
        for first, level in plan
    ]

    def start(weights: Array) -> Array:
        theta = np.empty(len(parameters))
        for (left, right), (first, level), value in zip(factors, plan, inner.start(weights), strict=True):
            if level:
                theta[right] = (level - 1) / (most - 1)
            else:  # a weight of exactly zero would leave the levels' weights without a slope
                theta[left] = value or 0.1 * (first not in inner.parameters)
        return theta

    return _Multiplicative(inner, parameters, factors, start)


def _renamed(parameter: Parameter, term: str) -> Parameter:
    return replace(parameter, name=parameter.pattern.format(term), term=term)
