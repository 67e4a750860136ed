"""A design is a list of blocks. A respondent gets one block from each pool."""

from collections.abc import Iterable
from typing import Literal

from surveys.protocols.questionnaire import Spec


class Pair(Spec):
    a: str
    b: str
    kind: Literal["main", "practice", "dominance"] = "main"


class BlockContent(Spec):
    states: list[str] = []  # valued one at a time
    rankings: list[list[str]] = []
    pairs: list[Pair] = []

    @classmethod
    def merge(cls, blocks: Iterable["BlockContent"]) -> "BlockContent":
        parts = list(blocks)
        return cls(**{name: [item for part in parts for item in getattr(part, name)] for name in cls.model_fields})
