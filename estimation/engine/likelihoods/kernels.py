"""The log-density of one answer, as a function of its indices."""

from collections.abc import Sequence

import numpy as np

from estimation.engine.likelihoods.cells import Slopes
from estimation.engine.terms import Array, Index

LOG_ROOT_2PI = 0.5 * np.log(2 * np.pi)


def logit(indices: Sequence[Array], cells: Index | slice = slice(None)) -> Slopes:
    """The index is the utility of what was chosen, less that of what wasn't."""
    (margin,) = indices
    small = np.exp(-np.abs(margin))
    other = np.where(margin > 0, small, 1) / (1 + small)
    return Slopes(np.minimum(margin, 0) - np.log1p(small), [other], [[-small / (1 + small) ** 2]])
