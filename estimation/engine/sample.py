"""The answers that one model is fitted to, as the arrays that likelihoods need."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from estimation.engine.errors import FitError
from estimation.engine.likelihoods.base import Parameter
from estimation.engine.terms import Array, Index, Terms
from surveys.tables.answers import Answers

# (share done if known, what is happening)
Progress = Callable[[float | None, str], None]


def unreported(share: float | None, message: str) -> None:
    """The Progress of a fit that nobody watches."""


@dataclass
class Sample:
    answers: Answers
    options: Mapping[str, Any]
    progress: Progress = unreported
    warnings: list[str] = field(default_factory=list)

    @cached_property
    def respondents(self) -> pd.Index:
        ids = np.concatenate([frame["respondent"].unique() for frame in self.answers.tables.values()])
        respondents = pd.Index(pd.unique(ids), dtype=object)
        if len(respondents) < 2:
            raise FitError("Standard errors are clustered by respondent, so the model needs at least two people.")
        return respondents

    @cached_property
    def terms(self) -> Terms:
        chosen = self.options
        terms = Terms.for_states(
            self.answers.instrument, self.states, chosen["terms"], chosen["add"], chosen["reference"]
        )
        if not terms.names:
            raise FitError("The answers hold no state but the reference, so there is nothing to estimate.")
        return terms

    @cached_property
    def states(self) -> list[str]:
        return self.answers.states()

    @cached_property
    def weights(self) -> Array:
        return np.ones(len(self.respondents))

    @property
    def observations(self) -> int:
        return sum(map(len, self.answers.tables.values()))

    def parameters(self, pattern: str = "{}") -> list[Parameter]:
        """One for each column of `code`'s matrix."""
        return [Parameter(pattern.format(name), name, pattern) for name in self.terms.names]

    def who(self, frame: pd.DataFrame) -> Index:
        return self.respondents.get_indexer(frame["respondent"].to_numpy())

    def code(self, states: Any, who: Index) -> tuple[Index, Array]:
        """The distinct rows of the model matrix, and which of them each answer has."""
        index, distinct = pd.factorize(np.asarray(states, dtype=object))
        return index, self.terms.matrix(distinct.tolist())
