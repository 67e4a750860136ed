"""Noticing a number such as 1,250 or 1.250, whose mark may part thousands or decimals."""

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import permutations, product

_GROUPED = re.compile(r"[-−+]?[1-9]\d{0,2}[.,]\d{3}")


def may_be_thousands(text: str, marks: str = ".,") -> bool:
    return len(text) > 4 and text[-4] in marks and bool(_GROUPED.fullmatch(text))


def _shows_decimals(texts: Sequence[str], mark: str) -> bool:
    return any(mark in text and not may_be_thousands(text) for text in texts)


@dataclass
class DecimalMarks:
    """What one file has shown so far of how it writes decimals."""

    delimiter: str = ""
    shown: set[str] = field(default_factory=set)

    def doubtful(self, columns: Mapping[str, Sequence[str]], foreign: Collection[str] = ()) -> dict[str, set[str]]:
        """Of these numbers, as written: those that may hold thousands.

        Their own column decides, then the file's other columns, then its delimiter: semicolons go with decimal commas.
        Between commas, a `foreign` column's "1,3" may be a list, and shows nothing.
        """
        for name, texts in columns.items():
            marks = "." if name in foreign and self.delimiter == "," else ".,"
            self.shown |= {mark for mark in marks if _shows_decimals(texts, mark)}
        usual = "," if self.shown == {","} or (not self.shown and self.delimiter == ";") else "."
        found: dict[str, set[str]] = {}
        for (name, texts), (mark, other) in product(columns.items(), permutations(".,")):
            grouped = {text for text in texts if mark in text and may_be_thousands(text, mark)}
            if grouped and (
                any(other in text for text in texts) or not (mark == usual or _shows_decimals(texts, mark))
            ):
                found[name] = found.get(name, set()) | grouped
        return found
