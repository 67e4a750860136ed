"""Writing tables that a spreadsheet opens safely."""

import csv
import io
import itertools
from collections.abc import Iterable, Iterator

import pandas as pd

from surveys.tables.text import FORMULA


def as_text(cell: object) -> object:
    """A spreadsheet would run text that starts like a formula. Numbers, negative ones too, are left alone."""
    return f"'{cell}" if isinstance(cell, str) and FORMULA.match(cell) else cell


def csv_lines(header: Iterable[str], rows: Iterable[Iterable[object]], mark: bool = False) -> Iterator[str]:
    """CSV text, a few thousand rows at a time."""
    if mark:
        yield "\ufeff"
    remaining = itertools.chain([header], rows)
    while batch := list(itertools.islice(remaining, 5000)):
        text = io.StringIO()
        csv.writer(text, lineterminator="\n").writerows(map(as_text, row) for row in batch)
        yield text.getvalue()


def frame_lines(frame: pd.DataFrame, mark: bool = False) -> Iterator[str]:
    """Excel garbles accents unless the file has a byte-order `mark`."""
    parts = (frame[begin : begin + 20_000].astype(object) for begin in range(0, len(frame), 20_000))
    rows = (row for part in parts for row in part.where(part.notna(), None).itertuples(index=False, name=None))
    return csv_lines(frame.columns, rows, mark)
