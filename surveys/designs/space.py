"""The states that a design may use. Levels are arrays whose last axis is the dimensions, counted from 1."""

import re
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from surveys.errors import InputError
from surveys.instruments import Instrument

Levels = NDArray[Any]


class Space:
    def __init__(self, instrument: Instrument, excluded: Sequence[str] = ()) -> None:
        if not instrument.dimensions:
            raise InputError(f"{instrument.name} has no dimensions and levels to choose states from.")
        self.instrument, self.shape = instrument, np.array(instrument.shape)
        self.patterns = [self._pattern(text) for text in excluded]

    def _pattern(self, text: str) -> Levels:
        """0 stands for any level."""
        parts = text.split("-") if "-" in text else list(text)
        levels = [
            0 if part in {"x", "X", "?", "*"} else int(part) if re.fullmatch("[1-9][0-9]?", part) else -1
            for part in parts
        ]
        if len(levels) != len(self.shape) or min(levels) < 0 or (levels > self.shape).any() or not any(levels):
            example = self.instrument.code([self.shape[0], *["x"] * (len(self.shape) - 1)])
            raise InputError(
                f"{text!r} is not a pattern of states. Give a level or an x for each dimension, as in {example}."
            )
        return np.array(levels)

    def allowed(self, levels: Levels) -> NDArray[np.bool_]:
        found = np.full(levels.shape[:-1], True)
        for pattern in self.patterns:
            found &= ~((levels == pattern) | (pattern == 0)).all(axis=-1)
        return found

    def draw(self, rng: np.random.Generator, *size: int) -> Levels:
        return rng.integers(1, self.shape + 1, (*size, len(self.shape)))

    def severity(self, levels: Levels) -> NDArray[np.float64]:
        """From 0 for full health to 1 for the worst state."""
        return ((levels - 1) / (self.shape - 1)).mean(axis=-1)

    def counts(self, levels: Levels) -> NDArray[np.float64]:
        """An indicator of every level, the first included."""
        return np.concatenate([self.instrument.dummies(levels), levels == 1], axis=-1)

    def nearest(self, rng: np.random.Generator, severity: float, count: int) -> list[Levels]:
        """Different states of about that severity, other than full health."""
        levels = np.unique(1 + rng.binomial(self.shape - 1, severity, (500, len(self.shape))), axis=0)
        levels = rng.permutation(levels[self.allowed(levels) & (levels > 1).any(axis=1)])
        if not len(levels):
            raise InputError("Too many states are excluded as implausible.")
        order = np.argsort(np.abs(self.severity(levels) - severity), kind="stable")
        return [levels[order[at % len(order)]] for at in range(count)]
