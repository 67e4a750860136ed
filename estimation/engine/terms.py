"""From states to the columns of a model. Coefficients are decrements: value = 1 − x'θ."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from surveys.errors import InputError, listed
from surveys.instruments import DEAD, FULL_HEALTH, Instrument

Array = NDArray[Any]  # of floats
Index = NDArray[np.intp]


@dataclass(frozen=True)
class Terms:
    """Always linear: a multiplicative model has the columns of `levels`, and restricts their coefficients."""

    instrument: Instrument
    kind: str = "levels"
    added: tuple[str, ...] = ()
    own: tuple[str, ...] = ()  # states with a term to themselves: dead, vignettes, or with kind "states" all
    reference: str = FULL_HEALTH

    @classmethod
    def for_states(
        cls, instrument: Instrument, states: Iterable[str], kind: str, added: Sequence[str], reference: str | None
    ) -> "Terms":
        if kind != "states" and not (instrument.dimensions or instrument.vignettes or instrument.members):
            raise InputError("Name the instrument with --instrument, or give each state its own term: --terms states.")
        if not instrument.dimensions:
            kind = "states"
        if reference and kind != "states":
            raise InputError("--reference goes with --terms states. With other terms, full health is the reference.")
        if "N3" in added and not instrument.dimensions:
            raise InputError("N3 needs an instrument with dimensions and levels.")
        reference = _same(instrument, instrument.parse(reference) if reference else FULL_HEALTH)
        if reference == DEAD:
            raise InputError("The reference is valued 1, so it can't be dead. To put dead at 0, use --anchor dead.")
        distinct = {_same(instrument, state) for state in states} - {reference}
        own = [state for state in distinct if kind == "states" or not instrument.is_coded(state)]
        terms = cls(instrument, kind, tuple(added), tuple(sorted(own, key=lambda s: (s == DEAD, s))), reference)
        if repeated := [name for name, count in Counter(terms.names).items() if count > 1]:
            raise InputError(f"Two terms would both be called {listed(repeated)}. Rename the dimension or vignette.")
        return terms

    @cached_property
    def levels(self) -> list[tuple[int, int]]:
        """(dimension's index, level) for each level term."""
        return [] if self.kind == "states" else list(zip(*self.instrument.term_levels.tolist(), strict=True))

    @cached_property
    def names(self) -> list[str]:
        return [*self.instrument.term_names[: len(self.levels)], *self.added, *self.own]

    def covers(self, state: str) -> bool:
        state = _same(self.instrument, state)
        return (
            state in self._own_columns
            or state == self.reference
            or bool(self.levels and self.instrument.is_coded(state))
        )

    def is_reference(self, state: str) -> bool:
        return _same(self.instrument, state) == self.reference

    @cached_property
    def _own_columns(self) -> dict[str, int]:
        return {state: column for column, state in enumerate(self.own, len(self.levels) + len(self.added))}

    def matrix(self, states: Sequence[str]) -> Array:
        """(states, terms)"""
        levels = self.instrument.level_matrix(states)
        x = np.zeros((len(states), len(self.names)))
        if self.levels:
            x[:, : len(self.levels)] = self.instrument.dummies(levels, cumulative=self.kind == "increments")
        rows = np.flatnonzero(~levels.any(axis=1)).tolist() if self.levels else range(len(states))
        if unknown := [states[row] for row in rows if not self.covers(states[row])]:
            raise InputError(f"The model has no term for {listed(unknown)}, so it can't give a value.")
        for row in rows:
            if (own := self._own_columns.get(_same(self.instrument, states[row]))) is not None:
                x[row, own] = 1
        for column, name in enumerate(self.added, len(self.levels)):
            x[:, column] = (levels == self.instrument.shape).any(axis=1) if name == "N3" else self.impaired(states)
        return x

    def level_rows(self) -> Array:
        """For each level term, the row that gives that level's whole decrement, whichever way levels are coded."""
        rows = np.eye(len(self.levels), len(self.names))
        for row, (_, level) in enumerate(self.levels):
            rows[row, row - (level - 2) : row] = self.kind == "increments"
        return rows

    def impaired(self, states: Sequence[str]) -> NDArray[np.bool_]:
        """The states that take the constant."""
        if self.levels:
            return np.asarray((self.instrument.level_matrix(states) > 1).any(axis=1))
        return self.between_anchors(states)

    def between_anchors(self, states: Sequence[str]) -> NDArray[np.bool_]:
        """The states whose value isn't fixed, vignettes among them."""
        return np.array([state != DEAD and not self.is_reference(state) for state in states], dtype=bool)


def _same(instrument: Instrument, state: str) -> str:
    return FULL_HEALTH if state == instrument.best else state
