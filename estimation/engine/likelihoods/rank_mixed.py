"""The rank-ordered mixed logit with error components (Hernández Alava et al. 2012, eq. 2), by simulated likelihood."""

from dataclasses import dataclass

import numpy as np

from estimation.engine.likelihoods.base import Evaluation, Likelihood, Parameter, side_by_side
from estimation.engine.likelihoods.mixtures import Simulated, batches, normalise
from estimation.engine.likelihoods.rankings import Rankings
from estimation.engine.terms import Array, Index

_CHUNK = 500_000  # entries of the largest array


@dataclass(frozen=True)
class _Part:
    """A few people's rankings. Each person sees few of the states, so only those parameters are carried."""

    rankings: Rankings
    used: Index  # (respondents, parameters carried)
    loads: Array  # (respondents, cards of all their tasks, features, parameters carried)

    @classmethod
    def of(cls, rankings: Rankings, loads: Array, people: int) -> "_Part":
        held = (loads[rankings.cards.T] * rankings.present.T[:, :, None, None]).reshape(people, -1, *loads.shape[1:])
        needed = held.any(axis=(1, 2))
        used = np.argsort(~needed, axis=1, kind="stable")[:, : needed.sum(axis=1).max()]
        return cls(rankings, used, np.take_along_axis(held, used[:, None, None], axis=3))


class RankMixedLogit(Simulated):
    """A card's utility is Σ_f ξ_f × (loads[card, f] · θ), where ξ_0 = 1 and the others are a person's normal draws.

    So the mean utility, the nests and the factor are all alike here, and differ only in `loads`.
    """

    def __init__(
        self, fixed: Likelihood, extra: list[Parameter], rankings: Rankings, loads: Array, draws: Array
    ) -> None:
        self.fixed, self.draws, self.parameters, self.people = fixed, draws, fixed.parameters + extra, len(draws)
        sizes = np.bincount(rankings.who, minlength=self.people)
        first = np.cumsum(sizes) - sizes
        self.parts = [
            (
                people,
                _Part.of(
                    rankings.part((first[people, None] + np.arange(sizes[people[0]])).ravel()), loads, len(people)
                ),
            )
            for people in batches(sizes, _CHUNK // (len(rankings.cards) ** 2 * draws.shape[1]))
        ]

    def design(self) -> Array:
        return side_by_side(self.fixed.design(), np.eye(len(self.parameters) - len(self.fixed.parameters)))

    def components(self, theta: Array) -> list[tuple[float, Array]]:
        return self.fixed.components(theta[: len(self.fixed.parameters)])

    def _evaluate_part(self, theta: Array, people: Index, part: _Part, weights: Array, derivatives: bool) -> Evaluation:
        # g: respondents, t: their tasks, c: cards, f: features, u: the parameters that a person's cards use, r: draws
        loads, (g, _, f, u) = part.loads, part.loads.shape
        c, t, r = len(part.rankings.cards), len(part.rankings.who) // g, self.draws.shape[1]
        xi = np.concatenate([np.ones((g, 1, r)), self.draws[people].swapaxes(1, 2)], axis=1)  # (g, f, r)
        utility = (np.einsum("gcfu,gu->gcf", loads, theta[part.used]) @ xi).reshape(g * t, c, r).swapaxes(0, 1)
        value, slope, bend = part.rankings.derivatives(np.ascontiguousarray(utility), 2 if derivatives else 0)
        values, posterior = normalise(value.reshape(g, t, r).sum(axis=1), 1)
        values -= np.log(r)
        if not derivatives:
            return Evaluation(values)

        by_load = slope.swapaxes(0, 1).reshape(g, t * c, 1, r) * xi[:, None]
        each = loads.reshape(g, -1, u).swapaxes(1, 2) @ by_load.reshape(g, -1, r)  # (g, u, r): the score at each draw
        mean, mass = each @ posterior[:, :, None], posterior * weights[:, None]
        spread = (each - mean) * np.sqrt(mass)[:, None]
        products = (xi[:, :, None] * (xi * mass[:, None])[:, None]).reshape(g, 1, f * f, r)
        local = bend.reshape(c * c, g, t, r).transpose(1, 2, 0, 3) @ products.swapaxes(2, 3)
        local = local.reshape(g * t, c, c, f, f).swapaxes(2, 3).reshape(g * t, c * f, c * f)
        bent = (local @ loads.reshape(g * t, c * f, u)).reshape(g, -1, u)
        blocks = spread @ spread.swapaxes(1, 2) + loads.reshape(g, -1, u).swapaxes(1, 2) @ bent

        size = len(theta)
        scores = np.zeros((g, size))
        np.put_along_axis(scores, part.used, mean[:, :, 0], axis=1)
        hessian = np.bincount((part.used[:, :, None] * size + part.used[:, None]).ravel(), blocks.ravel(), size**2)
        return Evaluation(values, scores, hessian.reshape(size, size))


def difference_correlations(effects: Array, base: Array) -> Array:
    """Correlations between states' utilities less a base state's. `effects` is (states, normal components).

    Each utility has an extreme-value error of variance π²/6, so under the plain logit every correlation is ½.
    """
    gaps = effects - base
    covariance = gaps @ gaps.T + np.pi**2 / 6 * (1 + np.eye(len(gaps)))
    return covariance / np.sqrt(np.outer(np.diag(covariance), np.diag(covariance)))
