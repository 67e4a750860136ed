import itertools
import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from estimation.engine.likelihoods.ties import exact


def log_p(utilities):
    return exact(np.exp(utilities)[:, None], np.ones(1))[0][0]


@given(st.lists(st.floats(-15, 15), min_size=2, max_size=6))
def test_exact_ties_are_the_sum_over_orders(utilities):
    total = sum(
        math.prod(order[k] / (1 + sum(order[k:])) for k in range(len(order)))
        for order in itertools.permutations(np.exp(utilities))
    )
    assert log_p(utilities) == pytest.approx(math.log(total), abs=1e-7)


@pytest.mark.parametrize("size", [12, 40])
@pytest.mark.parametrize("utility", [-20, -3, 0, 6])
def test_a_large_group_of_equal_cards_keeps_its_precision(size, utility):
    weight = math.exp(utility)
    expected = sum(math.log(k * weight / (1 + k * weight)) for k in range(1, size + 1))
    assert log_p(np.full(size, utility)) == pytest.approx(expected, abs=1e-7)
