"""A data frame made ready to show."""

from dataclasses import dataclass

import pandas as pd


def decimals(number: object, places: int = 3) -> str:
    """With a true minus sign, and none on a value that rounds to zero."""
    if not isinstance(number, int | float) or number != number:
        return "–"
    return f"{number:z,.{places}f}".replace("-", "−")


@dataclass(frozen=True, eq=False)
class Table:
    title: str
    frame: pd.DataFrame
    note: str = ""

    @property
    def headings(self) -> list[tuple[str, bool]]:
        """Each with whether it is over numbers."""
        return [(str(name), pd.api.types.is_numeric_dtype(cells)) for name, cells in self.frame.items()]

    @property
    def rows(self) -> list[tuple[tuple[str, bool], ...]]:
        return list(zip(*(_shown(cells) for _, cells in self.frame.items()), strict=True))


def _shown(cells: pd.Series) -> list[tuple[str, bool]]:
    if not pd.api.types.is_numeric_dtype(cells):
        return [("" if pd.isna(cell) else str(cell), False) for cell in cells]
    whole = (cells.dropna() % 1 == 0).all() and (pd.api.types.is_integer_dtype(cells) or cells.abs().max() > 1)
    return [(decimals(float(cell), 0 if whole else 3), True) for cell in cells]
