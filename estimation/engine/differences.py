"""Numerical derivatives, for functions too cheap to need their own."""

from collections.abc import Callable

import numpy as np

from estimation.engine.terms import Array


def jacobian(function: Callable[[Array], Array], at: Array) -> Array:
    """(outputs, inputs) by central differences."""
    steps = np.diag(1e-6 * np.maximum(np.abs(at), 1e-2))
    return np.array([(function(at + step) - function(at - step)) / (2 * step.sum()) for step in steps]).T
