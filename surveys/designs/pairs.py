"""Searching for D-efficient pairs, and dealing them into blocks."""

from collections import Counter

import numpy as np

from surveys.designs.blocks import Pair, balance
from surveys.designs.priors import Array, ChoiceModel, information, variances
from surveys.designs.settings import DesignSettings
from surveys.designs.space import Space
from surveys.designs.states import Progress
from surveys.errors import InputError
from surveys.instruments import DEAD, Instrument

_EXCHANGES = 3000  # pairs reconsidered in all, unless that is under `_LEAST_PASSES` for each
_LEAST_PASSES = 6
_PROPOSALS = 400
_SHARED = 0.25  # of proposed levels are the same on both sides
_BANDS = [(0, 0.38), (0, 1), (0, 1), (0, 1), (0.62, 1)]  # of a pair's mean severity, when it is spread


class PairSearch:
    """Exchanges one pair at a time for the best of many variations on it. No state is ever listed.

    A pair is an array (2, dimensions + 1): each side's levels, then which duration it has.
    """

    def __init__(self, instrument: Instrument, settings: DesignSettings, rng: np.random.Generator) -> None:
        self.settings, self.rng, self.space = settings, rng, Space(instrument, settings.excluded)
        self.model = ChoiceModel(instrument, bool(settings.durations))
        self.prior, self.years = (
            self.model.prior(settings),
            np.array([0, *sorted(set(settings.durations))] if settings.durations else [0, 0]),
        )
        self.tops = np.append(self.space.shape, len(self.years) - 1)
        if settings.pairs < len(self.model.names):
            raise InputError(
                f"{settings.pairs} pairs can't identify {len(self.model.names)} terms. Ask for at least that many."
            )
        if settings.overlap > len(instrument.shape) - (1 if settings.durations else 2):
            raise InputError(
                f"With an overlap of {settings.overlap} on {len(instrument.shape)} dimensions, one state of a pair "
                "would always be better."
            )

    def differences(self, pairs: Array) -> Array:
        return self.model.differences(pairs[..., :-1], self.years[pairs[..., -1]])

    def _sound(self, pairs: Array, band: tuple[float, float]) -> Array:
        """Those that are a trade-off, with the overlap and severity asked for, and no implausible state."""
        levels, gap = pairs[..., :-1], pairs[:, 0] - pairs[:, 1]
        gap[:, -1] *= -1  # a higher level is worse, but a longer life is better
        sound = (gap.max(axis=1) > 0) & (gap.min(axis=1) < 0) & self.space.allowed(levels).all(axis=1)
        if self.settings.overlap:
            sound &= (gap[:, :-1] == 0).sum(axis=1) == self.settings.overlap
        if band != (0, 1):
            severity = self.space.severity(levels).mean(axis=1)
            sound &= (band[0] <= severity) & (severity <= band[1])
        return pairs[sound]

    def _drawn(self, count: int, band: tuple[float, float], durations: tuple[int, int]) -> Array:
        shares = (
            self.rng.uniform(*band, (count, 1, 1)) if band != (0, 1) else self.rng.random((count, 2, len(self.tops)))
        )
        pairs = 1 + self.rng.binomial(self.tops - 1, shares, (count, 2, len(self.tops)))
        same = self.rng.random((count, len(self.tops) - 1)).argsort(axis=1) < self.settings.overlap
        pairs[:, 1, :-1] = np.where(same, pairs[:, 0, :-1], pairs[:, 1, :-1])
        pairs[:, :, -1] = durations
        return pairs

    def _start(self, bands: list[tuple[float, float]]) -> dict[bytes, Array]:
        """Durations are dealt out evenly and stay put. Left to the search, only the shortest and longest would be
        used."""
        must_differ = self.settings.overlap == len(self.tops) - 2
        both = [(a, b) for a in range(1, len(self.years)) for b in range(1, a + 1 - must_differ)]
        slots = [
            (band, both[at // len(_BANDS) % len(both) if self.settings.spread_severity else at % len(both)])
            for at, band in enumerate(bands)
        ]
        pools = {
            slot: iter(self._sound(self._drawn(3000 + 30 * count, *slot), slot[0]))
            for slot, count in Counter(slots).items()
        }
        chosen: dict[bytes, Array] = {}
        for slot in slots:
            if (pair := next((pair for pair in pools[slot] if _key(pair) not in chosen), None)) is None:
                raise InputError(
                    f"Can't find {len(bands)} different pairs that trade off. Ask for fewer, or for less overlap, "
                    "spread or exclusion."
                )
            chosen[_key(pair)] = pair
        return chosen

    def _variations(self, count: int) -> tuple[Array, Array]:
        """New levels for both sides, and the few dimensions that take them."""
        rng, size = self.rng, (count, 1, len(self.tops))
        first = rng.integers(self.tops, size=size)
        apart = (1 + rng.integers(np.maximum(self.tops - 1, 1), size=size)) * (rng.random(size) > _SHARED)
        fresh = 1 + np.concatenate([first, (first + apart) % self.tops], axis=1)
        changing = rng.random(size).argsort(axis=2) < rng.choice([1, 2, 2, 3], (count, 1, 1))
        changing[..., -1] = False
        return fresh, changing

    def run(self, progress: Progress) -> Array:
        count, rng = self.settings.pairs, self.rng
        bands = [_BANDS[at % len(_BANDS)] if self.settings.spread_severity else (0, 1) for at in range(count)]
        start = self._start(bands)
        held, pairs = set(start), np.array(list(start.values()))
        passes = min(max(_LEAST_PASSES, _EXCHANGES // count), 40)
        for number in range(passes):
            progress(number / passes, f"Searching for pairs, pass {number + 1} of {passes}")
            d = self.differences(pairs)
            # The ridge lets a start that identifies too little climb out.
            inverse = np.linalg.inv(information(d, self.prior) + 1e-4 * np.eye(d.shape[1]))
            fresh, changing = self._variations(4 * _PROPOSALS)
            for at in range(count):
                some = slice(begin := rng.integers(3 * _PROPOSALS), begin + _PROPOSALS)
                varied = np.where(changing[some], fresh[some], pairs[at])
                options = np.vstack([pairs[[at]], self._sound(varied, bands[at])])
                d = self.differences(options)
                weight = variances(d, self.prior)
                inverse = _updated(inverse, d[0], -weight[:, 0])
                gain = np.log1p(weight * np.einsum("snk,nk->sn", d @ inverse, d).clip(0)).sum(axis=0)
                held.remove(_key(pairs[at]))
                best = next(option for option in np.argsort(-gain, kind="stable") if _key(options[option]) not in held)
                pairs[at], inverse = options[best], _updated(inverse, d[best], weight[:, best])
                held.add(_key(pairs[at]))
        return pairs


def _key(pair: Array) -> bytes:
    return b"".join(sorted([pair[0].tobytes(), pair[1].tobytes()]))


def _updated(inverse: Array, d: Array, weight: Array) -> Array:
    """Each draw's inverse information after adding weight × dd′ (Sherman and Morrison)."""
    pulled = inverse @ d
    return inverse - pulled[:, :, None] * pulled[:, None] * (weight / (1 + weight * (pulled @ d)))[:, None, None]


def pair_blocks(
    instrument: Instrument, settings: DesignSettings, rng: np.random.Generator, progress: Progress
) -> list[list[Pair]]:
    if not settings.pairs:
        return []
    search = PairSearch(instrument, settings, rng)
    pairs, space = search.run(progress), search.space
    pairs = np.where(rng.random((len(pairs), 1, 1)) < 0.5, pairs, pairs[:, ::-1])
    counts = np.concatenate([space.counts(pairs[..., :-1]), pairs[..., -1:] == np.arange(len(search.years))], axis=-1)
    block = balance(
        counts.sum(axis=1), np.arange(len(pairs)) % settings.pair_blocks, np.zeros(len(pairs), dtype=np.intp)
    )

    def made(a: str, b: str, years: tuple[float, ...], kind: str = "main") -> Pair:
        lived = {"years_a": years[0], "years_b": years[1]} if settings.durations else {}
        return Pair.checked({"a": a, "b": b, "kind": kind, **lived})

    longest, blocks = float(search.years[-1]), []
    against_dead = [
        made(instrument.code(levels), DEAD, (longest, 0)) for levels in space.nearest(rng, 0.85, settings.dead_pairs)
    ]
    for number in range(settings.pair_blocks):
        main = [
            made(instrument.code(a[:-1]), instrument.code(b[:-1]), tuple(search.years[[a[-1], b[-1]]]))
            for a, b in pairs[block == number]
        ]
        checks = [
            made(better, worse, (longest, search.years[-2]), "dominance")
            for better, worse in dominance_pairs(space, settings.dominance_pairs, rng)
        ]
        blocks.append(main + against_dead + checks)
    return blocks


def dominance_pairs(space: Space, count: int, rng: np.random.Generator) -> list[tuple[str, str]]:
    """A mild state, and a severe one that is no better on any dimension."""
    found = []
    for severe in space.nearest(rng, 0.8, count):
        milder = np.minimum(space.nearest(rng, 0.15, 20), np.maximum(severe - 1, 1))
        milder = milder[space.allowed(milder)]
        found.append(
            (space.instrument.code(milder[0]) if len(milder) else space.instrument.best, space.instrument.code(severe))
        )
    return found
