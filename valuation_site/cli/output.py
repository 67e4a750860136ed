"""Progress and tables on a terminal."""

import sys
import time
from collections.abc import Callable

import pandas as pd


def stderr_progress() -> Callable[[float | None, str], None]:
    """At most a line a second, and nothing from work that is over by then."""
    last = time.monotonic()

    def report(share: float | None, message: str) -> None:
        nonlocal last
        if time.monotonic() - last >= 1:
            last = time.monotonic()
            print(message if share is None else f"{share:4.0%} {message}", file=sys.stderr, flush=True)

    return report


def text_table(title: str, frame: pd.DataFrame) -> str:
    return f"{title}\n{frame.to_string(index=False, na_rep='', float_format=lambda number: f'{number:8.3f}')}"
