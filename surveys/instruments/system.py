"""An instrument, and the states that it describes."""

import itertools
import math
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from surveys.errors import InputError

DEAD = "dead"
FULL_HEALTH = "full-health"

_ANCHOR_SPELLINGS = {"dead": DEAD, "death": DEAD, "immediatedeath": DEAD, "fullhealth": FULL_HEALTH}
_SEPARATORS = re.compile(r"[-_.,/ ]+")
# One separator throughout, and none in front, so that a missing-value code such as -1 never loses its sign.
_SEPARATED = re.compile(r"[0-9]+( ?[-_.,/] ?| )[0-9]+(?:\1[0-9]+)*")
_IN_THOUSANDS = re.compile(r"[0-9]{1,3}(?:[., ][0-9]{3})+")  # as a spreadsheet may show a code


class NoSuchLevel(InputError):
    """A state has a level that the instrument lacks."""


def anchor_named(text: str) -> str | None:
    return _ANCHOR_SPELLINGS.get(_SEPARATORS.sub("", text).lower())


def looks_coded(text: str) -> bool:
    """Mostly digits, so a mistyped code such as `1111O` is refused and not taken for a vignette."""
    return sum(map(str.isdigit, text)) > sum(map(str.isalpha, text))


@dataclass(frozen=True)
class Dimension:
    code: str
    name: str
    levels: tuple[str, ...]  # the wording of each level, best first

    def term(self, level: int) -> str:
        return f"{self.code}_{level}" if self.code[-1].isdigit() else f"{self.code}{level}"


@dataclass(frozen=True)
class Instrument:
    """Dimensions with levels, named vignettes, or both. With neither, any label is a state."""

    slug: str = ""
    name: str = ""
    dimensions: tuple[Dimension, ...] = ()
    vignettes: Mapping[str, str] = field(default_factory=dict)
    stand_in_wording: bool = False
    members: tuple["Instrument", ...] = ()  # in a study of several instruments, whose states are `slug:code`

    @cached_property
    def shape(self) -> tuple[int, ...]:
        return tuple(len(dimension.levels) for dimension in self.dimensions)

    @property
    def size(self) -> int:
        """The number of coded states."""
        return math.prod(self.shape) if self.shape else 0

    @cached_property
    def best(self) -> str:
        return self.code([1] * len(self.shape)) if self.shape else FULL_HEALTH

    @cached_property
    def worst(self) -> str | None:
        return self.code(self.shape) if self.shape else None

    @cached_property
    def _joiner(self) -> str:
        return "-" if max(self.shape, default=0) > 9 else ""

    @cached_property
    def _plain_code(self) -> re.Pattern[str]:
        """Matches a state that is a digit for each dimension and nothing else, as nearly all are."""
        return re.compile(
            "".join(f"[1-{count}]" for count in self.shape) if self.shape and not self._joiner else "(?!)"
        )

    def code(self, levels: Iterable[object]) -> str:
        return self._joiner.join(map(str, levels))

    def state_at(self, index: int) -> str:
        """The coded state at a place in the order of `states`, found without listing them."""
        levels = []
        for count in reversed(self.shape):
            index, level = divmod(index, count)
            levels.append(level + 1)
        return self.code(levels[::-1])

    def states(self) -> Iterator[str]:
        """Every coded state, lazily: some instruments have millions."""
        if self.shape:
            yield from map(self.code, itertools.product(*(range(1, count + 1) for count in self.shape)))

    def parse(self, text: str) -> str:
        """The standard spelling of a state. Raises InputError for a code that the instrument lacks."""
        if self._plain_code.fullmatch(text):
            return text
        text = " ".join(text.split())
        if not text:
            raise InputError("the state is empty")
        if text in self.vignettes:
            return text
        if anchor := anchor_named(text):
            return anchor
        if ":" in text:
            prefix, _, rest = text.partition(":")
            if member := next((one for one in self.members if one.slug == prefix.lower()), None):
                return f"{member.slug}:{member.parse(rest)}"
            return self.parse(rest) if self.slug and prefix.lower() == self.slug else text
        if self.shape and looks_coded(text):
            return self.code(self._checked_levels(text))
        return next((name for name in self.vignettes if name.lower() == text.lower()), text.removesuffix(".0"))

    def owner(self, state: str) -> tuple["Instrument", str]:
        """The instrument that describes a parsed state, and the state's name there."""
        slug, _, code = state.partition(":")
        return next(((member, code) for member in self.members if code and member.slug == slug), (self, state))

    def knows(self, state: str) -> bool:
        owner, name = self.owner(state)
        return name in {DEAD, FULL_HEALTH, *owner.vignettes} or owner.levels(name) is not None

    def showable(self, text: str) -> str:
        """As `parse`, but only for a state that has a card."""
        if not self.knows(state := self.parse(text)):
            raise InputError(f"{text!r} is not a state or vignette of {self.name}")
        return state

    def _checked_levels(self, text: str) -> list[int]:
        code = re.sub(r"[.,]0+$", "", text)
        if not self._joiner and _IN_THOUSANDS.fullmatch(code):
            code = _SEPARATORS.sub("", code)
        parts = code.split(found[1]) if (found := _SEPARATED.fullmatch(code)) else [code] if self._joiner else [*code]
        if len(parts) != len(self.shape) or not all(re.fullmatch("[0-9]{1,4}", part) for part in parts):
            raise InputError(
                f"{text!r} is not a state of {self.name}, which has one level for each of "
                f"{len(self.shape)} dimensions, as in {self.worst}"
            )
        for part, dimension in zip(parts, self.dimensions, strict=True):
            if not 1 <= int(part) <= len(dimension.levels):
                raise NoSuchLevel(
                    f"{text!r} has level {part} on {dimension.code}, "
                    f"but {self.name} has levels 1 to {len(dimension.levels)} there"
                )
        return [int(part) for part in parts]

    def is_coded(self, state: str) -> bool:
        """Has this parsed state levels?"""
        return bool(self._plain_code.fullmatch(state) or self.levels(state))

    def levels(self, state: str) -> tuple[int, ...] | None:
        """The levels of a parsed state; None for dead and vignettes."""
        if state == FULL_HEALTH and self.shape:
            state = self.best
        if not self.shape or state in self.vignettes or not state.replace("-", "").isdecimal():
            return None
        return tuple(map(int, state.split("-") if self._joiner else state))

    def level_matrix(self, states: Sequence[str]) -> NDArray[np.int64]:
        """(states, dimensions), with a row of zeros for a state that has no levels."""
        plain = list(map(self._plain_code.fullmatch, states))
        digits = "".join(found[0] if found else "0" * len(self.shape) for found in plain).encode()
        rows = np.frombuffer(digits, np.uint8).reshape(len(states), len(self.shape)).astype(np.int64) - ord("0")
        for at in (at for at, found in enumerate(plain) if not found):
            rows[at] = self.levels(states[at]) or 0
        return rows

    @cached_property
    def term_names(self) -> list[str]:
        return [d.term(level) for d in self.dimensions for level in range(2, len(d.levels) + 1)]

    @cached_property
    def term_levels(self) -> NDArray[np.intp]:
        """(2, terms): the dimension and the level that each term stands for."""
        terms = [(at, level) for at, count in enumerate(self.shape) for level in range(2, count + 1)]
        return np.array(terms, dtype=np.intp).reshape(-1, 2).T

    def dummies(self, levels: NDArray[Any], cumulative: bool = False) -> NDArray[np.float64]:
        """A column for each level above 1, or for "this level or worse". The last axis of `levels` is the
        dimensions."""
        dimension, level = self.term_levels
        return (levels[..., dimension] >= level if cumulative else levels[..., dimension] == level).astype(float)

    def dominates(self, better: Sequence[str], worse: Sequence[str]) -> NDArray[np.bool_]:
        """Pair by pair: is the first state no worse on any dimension, and better on one?"""
        states, index = np.unique(np.array([*better, *worse], dtype=str), return_inverse=True)
        first, second = np.split(self.level_matrix(states.tolist())[index], 2)
        return np.asarray((first > 0).all(axis=1) & (first <= second).all(axis=1) & (first < second).any(axis=1))

    def describe(self, state: str) -> list[str]:
        """The lines on a state's card."""
        owner, name = self.owner(state)
        if owner is not self:
            return owner.describe(name)
        if levels := self.levels(state):
            return [dimension.levels[level - 1] for dimension, level in zip(self.dimensions, levels, strict=True)]
        return self.vignettes.get(state, state).splitlines()

    def to_dict(self) -> dict[str, Any]:
        return {
            "slug": self.slug,
            "name": self.name,
            "stand_in_wording": self.stand_in_wording,
            "dimensions": [{"code": d.code, "name": d.name, "levels": list(d.levels)} for d in self.dimensions],
            # A list, since PostgreSQL's JSON doesn't keep the order of keys.
            "vignettes": [{"name": name, "text": text} for name, text in self.vignettes.items()],
            "members": [member.to_dict() for member in self.members],
        }

    @classmethod
    def from_dict(cls, stored: Mapping[str, Any]) -> "Instrument":
        """The inverse of `to_dict`. Files go through `parse_instrument`, which checks them."""
        return cls(
            stored["slug"],
            stored["name"],
            tuple(Dimension(d["code"], d["name"], tuple(d["levels"])) for d in stored["dimensions"]),
            {vignette["name"]: vignette["text"] for vignette in stored["vignettes"]},
            stored["stand_in_wording"],
            tuple(map(cls.from_dict, stored["members"])),
        )

    def without_wording(self) -> "Instrument":
        """The structure alone, for public use: a licensee's text is not ours to show."""
        dimensions = tuple(
            Dimension(d.code, d.name, tuple(f"Level {level}" for level in range(1, len(d.levels) + 1)))
            for d in self.dimensions
        )
        return Instrument(
            self.slug,
            self.name,
            dimensions,
            {name: name for name in self.vignettes},
            members=tuple(member.without_wording() for member in self.members),
        )
