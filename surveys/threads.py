"""Sharing array work among cores. NumPy releases the interpreter's lock, so threads are enough."""

import os
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import AbstractContextManager
from functools import cache
from typing import TypeVar

import numpy as np
from threadpoolctl import ThreadpoolController

T = TypeVar("T")
R = TypeVar("R")


@cache
def _controller() -> ThreadpoolController:
    return ThreadpoolController()


def one_blas_thread() -> AbstractContextManager[object]:
    """The matrices are small, so BLAS's own threads only get in each other's way, and in ours."""
    return _controller().limit(limits=1, user_api="blas")


def in_parallel(work: Callable[[T], R], parts: Iterable[T]) -> Iterator[R]:
    """Results come in order, so sums of them don't depend on the number of cores."""

    def quietly(part: T) -> R:
        with np.errstate(all="ignore"):  # as in the optimiser, whose setting doesn't reach other threads
            return work(part)

    with ThreadPoolExecutor(min(os.cpu_count() or 1, 8)) as pool:
        yield from pool.map(quietly, parts)
