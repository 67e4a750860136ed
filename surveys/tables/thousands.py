"""Noticing a number such as 1,250 or 1.250, whose mark may part thousands or decimals."""

import re
from collections.abc import Mapping, Sequence

_GROUPED = re.compile(r"[-−+]?[1-9]\d{0,2}[.,]\d{3}")


def may_be_thousands(text: str, marks: str = ".,") -> bool:
    return len(text) > 4 and text[-4] in marks and bool(_GROUPED.fullmatch(text))


def _shows_decimals(texts: Sequence[str], mark: str) -> bool:
    return any(mark in text and not may_be_thousands(text) for text in texts)


def doubtful_cells(columns: Mapping[str, Sequence[str]]) -> dict[str, set[str]]:
    """Of a table's numbers, as written: those that may hold thousands under the mark that it doesn't use for decimals.

    That is the comma, unless the table plainly has decimal commas and no decimal point.
    """
    shown = {mark for mark in ".," if any(_shows_decimals(texts, mark) for texts in columns.values())}
    decimal, other = ",." if shown == {","} else ".,"
    found = {}
    for name, texts in columns.items():
        if grouped := {text for text in texts if may_be_thousands(text, other)}:
            unexplained = not _shows_decimals(texts, other) and (decimal in shown or len(grouped) < len(texts))
            if unexplained or any(decimal in text for text in texts):
                found[name] = grouped
    return found
