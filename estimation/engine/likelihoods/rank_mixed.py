"""The rank-ordered mixed logit with error components (Hernández Alava et al. 2012, eq. 2), by simulated likelihood."""

import numpy as np

from estimation.engine.likelihoods.base import Evaluation, Likelihood, Parameter, side_by_side
from estimation.engine.likelihoods.mixtures import Simulated, batches, normalise
from estimation.engine.likelihoods.rankings import Rankings
from estimation.engine.terms import Array, Index

_CHUNK = 500_000  # entries of the largest array


class RankMixedLogit(Simulated):
    """A card's utility is Σ_f ξ_f × (loads[card, f] · θ), where ξ_0 = 1 and the others are a person's normal draws.

    So the mean utility, the nests and the factor are all alike here, and differ only in `loads`.
    """

    def __init__(
        self, fixed: Likelihood, extra: list[Parameter], rankings: Rankings, loads: Array, draws: Array
    ) -> None:
        self.fixed, self.loads, self.draws = fixed, loads, draws
        self.parameters, self.people = fixed.parameters + extra, len(draws)
        sizes = np.bincount(rankings.who, minlength=self.people)
        first = np.cumsum(sizes) - sizes
        self.parts = [
            (people, rankings.part((first[people, None] + np.arange(sizes[people[0]])).ravel()))
            for people in batches(sizes, _CHUNK // (len(rankings.cards) ** 2 * draws.shape[1]))
        ]

    def design(self) -> Array:
        return side_by_side(self.fixed.design(), np.eye(len(self.parameters) - len(self.fixed.parameters)))

    def components(self, theta: Array) -> list[tuple[float, Array]]:
        return self.fixed.components(theta[: len(self.fixed.parameters)])

    def _evaluate_part(
        self, theta: Array, people: Index, part: Rankings, weights: Array, derivatives: bool
    ) -> Evaluation:
        # g: respondents, t: their tasks, c: cards, f: features, r: draws
        g, c, r = len(people), len(part.cards), self.draws.shape[1]
        t, f = len(part.who) // g, self.loads.shape[1]
        xi = np.concatenate([np.ones((g, 1, r)), self.draws[people].swapaxes(1, 2)], axis=1)  # (g, f, r)
        loads = self.loads[part.cards.T]
        used = np.flatnonzero(loads.any(axis=(0, 1, 2)))  # a few people see only a few of the states
        loads = loads[..., used].reshape(g, t * c, f, len(used))
        utility = ((loads @ theta[used]) @ xi).reshape(g * t, c, r).swapaxes(0, 1)
        value, slope, bend = part.derivatives(np.ascontiguousarray(utility), 2 if derivatives else 0)
        values, posterior = normalise(value.reshape(g, t, r).sum(axis=1), 1)
        values -= np.log(r)
        if not derivatives:
            return Evaluation(values)

        slope = slope.swapaxes(0, 1).reshape(g, t * c, r)
        each = sum((loads[:, :, k].swapaxes(1, 2) @ slope) * xi[:, k, None] for k in range(f))  # (g, used, r)
        mean = each @ posterior[:, :, None]
        mass = posterior * weights[:, None]
        spread = (each - mean) * np.sqrt(mass)[:, None]
        block = (spread @ spread.swapaxes(1, 2)).sum(axis=0)

        products = (xi[:, :, None] * xi[:, None] * mass[:, None, None]).reshape(g, 1, f * f, r)
        local = bend.reshape(c * c, g, t, r).transpose(1, 2, 0, 3) @ products.swapaxes(2, 3)
        local = local.reshape(g * t, c, c, f, f).swapaxes(2, 3).reshape(g * t, c * f, c * f)
        flat = loads.reshape(g * t, c * f, len(used))
        block += flat.reshape(-1, len(used)).T @ (local @ flat).reshape(-1, len(used))

        scores, hessian = np.zeros((g, len(theta))), np.zeros((len(theta),) * 2)
        scores[:, used], hessian[np.ix_(used, used)] = mean[:, :, 0], block
        return Evaluation(values, scores, hessian)


def difference_correlations(effects: Array, base: Array) -> Array:
    """Correlations between states' utilities less a base state's. `effects` is (states, normal components).

    Each utility has an extreme-value error of variance π²/6, so under the plain logit every correlation is ½.
    """
    gaps = effects - base
    covariance = gaps @ gaps.T + np.pi**2 / 6 * (1 + np.eye(len(gaps)))
    return covariance / np.sqrt(np.outer(np.diag(covariance), np.diag(covariance)))
