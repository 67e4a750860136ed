"""Anchored decrements with their covariance: all that is needed to value any state."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from estimation.engine.terms import Array, Terms
from surveys.instruments import DEAD, Instrument

Z95 = 1.959963984540054


@dataclass(frozen=True)
class ValueSet:
    terms: Terms
    decrements: Array
    covariance: Array
    anchored: bool = True
    replicates: Array | None = None  # (bootstrap samples, terms); intervals are then their percentiles

    def score(self, states: Iterable[str], intervals: bool = True) -> pd.DataFrame:
        """A row for each state, in order: state, value, se, and the 95% interval as lower and upper."""
        codes, spellings = pd.factorize(np.array([str(state) for state in states], dtype=object))
        parsed = np.array([self.terms.instrument.parse(state) for state in spellings], dtype=object)
        # On the QALY scale dead is 0 by definition, wherever the model's own term for it fell.
        alive = parsed != DEAD if self.anchored else np.full(len(parsed), True)
        summary = np.zeros((4, len(parsed)))
        value, se, lower, upper = self.summarise(self.terms.matrix(parsed[alive].tolist()), intervals)
        summary[:, alive] = 1 - value, se, 1 - upper, 1 - lower
        columns = dict(zip(("value", "se", "lower", "upper"), summary[:, codes], strict=True))
        return pd.DataFrame({"state": parsed[codes], **columns}).iloc[:, : None if intervals else 3]

    def table(self) -> pd.DataFrame:
        """The decrements: term, estimate, se, lower, upper."""
        summary = self.summarise(np.eye(len(self.decrements)))
        return pd.DataFrame(
            {"term": self.terms.names, **dict(zip(("estimate", "se", "lower", "upper"), summary, strict=True))}
        )

    def summarise(self, x: Array, percentiles: bool = True) -> tuple[Array, Array, Array, Array]:
        """The decrement of each row of terms, its standard error and its 95% interval."""
        estimate = x @ self.decrements
        variance = ((x @ self.covariance) * x).sum(axis=1)
        # The anchor's own state has no variance; what is left of it is rounding error.
        se = np.sqrt(np.where(variance > 1e-12 * (x**2 @ np.diag(self.covariance)), variance, 0))
        if percentiles and self.replicates is not None and len(x):
            lower, upper = np.quantile(x @ self.replicates.T, [0.025, 0.975], axis=1)
            return estimate, se, lower, upper
        return estimate, se, estimate - Z95 * se, estimate + Z95 * se

    def to_dict(self) -> dict[str, Any]:
        return {
            "format": 1,
            "instrument": self.terms.instrument.without_wording().to_dict(),
            "kind": self.terms.kind,
            "added": list(self.terms.added),
            "own": list(self.terms.own),
            "reference": self.terms.reference,
            "anchored": self.anchored,
            "decrements": self.decrements.tolist(),
            "covariance": self.covariance.tolist(),
            "replicates": None if self.replicates is None else self.replicates.tolist(),
        }

    @classmethod
    def from_dict(cls, stored: Mapping[str, Any]) -> "ValueSet":
        instrument = Instrument.from_dict(stored["instrument"])
        terms = Terms(instrument, stored["kind"], tuple(stored["added"]), tuple(stored["own"]), stored["reference"])
        replicates = None if stored["replicates"] is None else np.array(stored["replicates"])
        return cls(
            terms, np.array(stored["decrements"]), np.array(stored["covariance"]), stored["anchored"], replicates
        )
