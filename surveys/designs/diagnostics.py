"""How good a design is, in numbers."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from surveys.designs.blocks import Design
from surveys.designs.priors import Array, ChoiceModel, d_error
from surveys.designs.settings import DesignSettings
from surveys.instruments import Instrument


@dataclass(frozen=True)
class Diagnostics:
    counts: pd.DataFrame  # how often each level is shown: dimensions by levels
    correlations: pd.DataFrame  # between the terms' columns
    overlap: pd.Series | None = None  # pairs by the number of dimensions on which they are the same
    d_error: float | None = None
    random_d_errors: tuple[float, ...] = ()  # of designs of the same size, drawn at random


def _diagnostics(
    instrument: Instrument, levels: Array, x: Array, names: list[str]
) -> tuple[pd.DataFrame, pd.DataFrame]:
    columns = pd.DataFrame(levels.reshape(-1, len(instrument.shape)), columns=[d.code for d in instrument.dimensions])
    return columns.apply(pd.Series.value_counts).T, pd.DataFrame(x, columns=names).corr()


def of_states(instrument: Instrument, design: Design) -> Diagnostics | None:
    levels = instrument.level_matrix(sorted({state for block in design.states for state in block}))
    if not len(levels := levels[levels.any(axis=1)]):
        return None
    return Diagnostics(*_diagnostics(instrument, levels, instrument.dummies(levels), instrument.term_names))


def of_pairs(instrument: Instrument, design: Design, settings: DesignSettings) -> Diagnostics | None:
    pairs = [pair for pair in design.main_pairs() if instrument.levels(pair.a) and instrument.levels(pair.b)]
    if not pairs:
        return None
    levels = np.array([instrument.level_matrix([pair.a, pair.b]) for pair in pairs])
    years = np.array([[pair.years_a or 0, pair.years_b or 0] for pair in pairs])
    model, rng = ChoiceModel(instrument, bool((years[:, 0] != years[:, 1]).any())), np.random.default_rng(0)
    prior, differences = model.prior(settings), model.differences(levels, years)
    drawn = (rng.integers(1, np.add(instrument.shape, 1), levels.shape) for _ in range(20))
    random = [d_error(model.differences(other, years), prior) for other in drawn]
    overlap = (
        pd.Series((levels[:, 0] == levels[:, 1]).sum(axis=1))
        .value_counts()
        .reindex(range(levels.shape[2]), fill_value=0)
    )
    return Diagnostics(
        *_diagnostics(instrument, levels, differences, model.names),
        overlap,
        d_error(differences, prior),
        tuple(filter(None, random)),
    )
