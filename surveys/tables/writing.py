"""Writing tables that a spreadsheet opens safely."""

import csv
import io
import itertools
from collections.abc import Iterable, Iterator


def as_text(cell: object) -> object:
    """A spreadsheet would run text that starts like a formula. Numbers, negative ones too, are left alone."""
    return f"'{cell}" if isinstance(cell, str) and cell.startswith(("=", "+", "-", "@", "\t", "\r")) else cell


def csv_lines(header: Iterable[str], rows: Iterable[Iterable[object]], mark: bool = False) -> Iterator[str]:
    """CSV text, a few thousand rows at a time."""
    if mark:
        yield "\ufeff"
    remaining = itertools.chain([header], rows)
    while batch := list(itertools.islice(remaining, 5000)):
        text = io.StringIO()
        csv.writer(text, lineterminator="\n").writerows(map(as_text, row) for row in batch)
        yield text.getvalue()
