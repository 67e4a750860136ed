"""What a task provides. Tasks touch no database: the journey stores what they return."""

import random
from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Protocol, TypeVar

from surveys.designs.blocks import BlockContent
from surveys.fieldwork.wording import Words
from surveys.instruments import Instrument
from surveys.protocols.questionnaire import Section

Step = dict[str, Any]  # one entry of a respondent's plan; stored as JSON
Working = dict[str, Any]
Form = Mapping[str, Any]
T = TypeVar("T")

PERSON = "person"  # the table of answers that describe the respondent, which become covariates


class Incomplete(Exception):
    """The form lacks an answer. The argument is the key of the text that says so."""


@dataclass(frozen=True)
class Outcome:
    given: dict[str, Any]
    rows: list[dict[str, Any]] = field(default_factory=list)
    working: Working | None = None  # set where the step goes on


class Mind(Protocol):
    """A simulated respondent."""

    def seconds(self, task: str) -> float: ...
    def pick(self, count: int) -> int: ...
    def ranks(self, states: Sequence[str]) -> list[int]: ...
    def tto_value(self, state: str) -> float: ...
    def prefers_left(self, left: str, right: str) -> bool: ...


class Task(ABC):
    template: str
    table = ""

    def steps(self, section: Section, block: BlockContent, instrument: Instrument, rng: random.Random) -> list[Step]:
        return []

    @abstractmethod
    def page(self, step: Step, working: Working, instrument: Instrument, words: Words) -> dict[str, Any]:
        """The template's context."""

    @abstractmethod
    def respond(self, step: Step, working: Working, form: Form, instrument: Instrument) -> Outcome: ...

    @abstractmethod
    def simulate(self, step: Step, working: Working, mind: Mind) -> Form:
        """What a simulated respondent would send."""

    def draft(self, step: Step, form: Form) -> Working:
        """What is worth keeping of a form that is half filled in."""
        return {}


def chosen(form: Form, options: Sequence[str]) -> str:
    if (choice := form.get("choice")) not in options:
        raise Incomplete("page.choose")
    return str(choice)


def shuffled(items: Sequence[T], rng: random.Random) -> list[T]:
    return rng.sample(items, len(items))


def numbered(task: str, steps: Sequence[Step]) -> list[Step]:
    return [step | {"task": task, "number": number, "of": len(steps)} for number, step in enumerate(steps, 1)]


def introduced(task: str, steps: Sequence[Step]) -> list[Step]:
    return [{"task": "introduction", "topic": task}, *numbered(task, steps)] if steps else []
