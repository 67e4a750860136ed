"""The probability that a group of tied cards all come before the cards ranked lower.

Each rule takes the tied cards' weights exp(utility), shape (K, groups), and the lower cards' total weight R, shape
(groups,). It returns the log-probability, and its derivatives with respect to the K utilities and then log R.
"""

from collections.abc import Callable
from functools import cache
from itertools import combinations

import numpy as np

from estimation.engine.terms import Array

Derivatives = tuple[Array, Array, Array]  # (groups,), (K + 1, groups), (K + 1, K + 1, groups)
TieRule = Callable[[Array, Array], Derivatives]

_RECURSE_UP_TO = 3  # beyond this many cards the integral is cheaper than the 2^K subsets
_CHUNK = 60_000  # array entries that stay in cache


def _outer(a: Array) -> Array:
    return a[:, None] * a[None]


def _add_diagonal(matrices: Array, diagonals: Array) -> Array:
    at = np.arange(len(diagonals))
    matrices[at, at] += diagonals
    return matrices


def exact(weights: Array, rest: Array) -> Derivatives:
    """The sum over every order of the tied cards (Allison and Christakis 1994)."""
    size, odds = len(weights), weights / rest
    value, first, second = _by_subsets(odds) if size <= _RECURSE_UP_TO else _by_integral(odds)
    # The probability depends only on utility − log R, so the derivatives for log R are the others' negated sums.
    whole = np.empty((size + 1, size + 1, len(rest)))
    whole[:size, :size] = second
    whole[size, :size] = whole[:size, size] = -second.sum(axis=0)
    whole[size, size] = -whole[size, :size].sum(axis=0)
    return value, np.vstack([first, -first.sum(axis=0)]), whole


def _by_subsets(odds: Array) -> Derivatives:
    """P = Π odds × q(all), where q(S) = Σ_k q(S without k) / (1 + Σ_S odds). Carries q with q′/q and q″/q."""
    size, groups = odds.shape
    level: dict[tuple[int, ...], Derivatives] = {
        (): (np.ones(groups), np.zeros((size, groups)), np.zeros((size, size, groups)))
    }
    for count in range(1, size + 1):
        below, level = level, {}
        for subset in combinations(range(size), count):
            parts = [below[smaller] for smaller in combinations(subset, count - 1)]
            total = np.sum([q for q, _, _ in parts], axis=0)
            first = np.sum([q / total * slope for q, slope, _ in parts], axis=0)
            second = np.sum([q / total * bend for q, _, bend in parts], axis=0)
            inside = odds * np.isin(range(size), subset)[:, None]
            divisor = 1 + inside.sum(axis=0)
            share = inside / divisor
            mixed = (first - share)[:, None] * share[None]
            level[subset] = total / divisor, first - share, _add_diagonal(second - mixed - mixed.swapaxes(0, 1), -share)
    q, first, second = level[tuple(range(size))]
    return np.log(q) + np.log(odds).sum(axis=0), first + 1, second - _outer(first)


@cache
def _nodes(size: int) -> tuple[Array, Array]:
    """The trapezoid rule for ∫ f(t) exp(−t) dt, in log t with the far left tail compressed."""
    step = min(0.25, 0.65 / np.sqrt(size + 1))
    x = np.arange(-10.1, np.log(size + 40 + 8 * np.sqrt(size)), step)
    squeeze = np.exp(-x - 7)
    t = np.exp(x - squeeze)
    return t, step * (1 + squeeze) * t * np.exp(-t)


def _by_integral(odds: Array) -> Derivatives:
    """P = ∫ Π(1 − exp(−t × odds)) exp(−t) dt, whose terms are all positive, so no precision is lost."""
    size, groups = odds.shape
    t, mass = _nodes(size)
    value, first, second = np.empty(groups), np.empty((size, groups)), np.empty((size, size, groups))
    width = max(1, _CHUNK // (size * len(t)))
    for at in (slice(begin, begin + width) for begin in range(0, groups, width)):
        a = odds[:, at].T  # (groups, K)
        x = a[:, :, None] * t
        passed = -np.expm1(-x)
        scale = np.minimum(a, 1)  # taken out, so that a product of many small odds doesn't underflow
        density = (passed / scale[:, :, None]).prod(axis=1) * mass
        total = density.sum(axis=1)
        slope = x * (1 - passed) / passed
        weighted = slope * (density / total[:, None])[:, None]
        mean = weighted.sum(axis=2).T
        bend = (weighted @ slope.swapaxes(1, 2)).transpose(1, 2, 0) - _outer(mean)
        value[at], first[:, at] = np.log(total) + np.log(scale).sum(axis=1), mean
        second[:, :, at] = _add_diagonal(bend, (weighted * (1 - x - slope)).sum(axis=2).T)
    return value, first, second


def _approximation(weights: Array, rest: Array, shares: Array) -> Derivatives:
    """Each tied card is chosen against the lower cards and a share of the tied ones."""
    size = len(weights)
    value, first = np.log(weights).sum(axis=0), np.vstack([np.ones_like(weights), np.zeros_like(rest)])
    second = np.zeros((size + 1, size + 1, len(rest)))
    for share, times in zip(*np.unique(shares, return_counts=True), strict=True):
        rivals = np.vstack([share * weights, rest])
        total = rivals.sum(axis=0)
        chances = rivals / total
        value -= times * np.log(total)
        first -= times * chances
        second += times * _add_diagonal(_outer(chances), -chances)
    return value, first, second


def efron(weights: Array, rest: Array) -> Derivatives:
    return _approximation(weights, rest, 1 - np.arange(len(weights)) / len(weights))


def breslow(weights: Array, rest: Array) -> Derivatives:
    return _approximation(weights, rest, np.ones(len(weights)))


TIE_RULES: dict[str, TieRule] = {"exact": exact, "efron": efron, "breslow": breslow}
