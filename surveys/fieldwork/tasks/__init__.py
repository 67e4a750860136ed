"""One module for each kind of page in a questionnaire."""

from surveys.fieldwork.tasks.base import PERSON, Form, Incomplete, Mind, Step, Task
from surveys.fieldwork.tasks.dce import PairedChoice
from surveys.fieldwork.tasks.introduction import Introduction
from surveys.fieldwork.tasks.own_health import OwnHealth
from surveys.fieldwork.tasks.rank import Ranking
from surveys.fieldwork.tasks.tto import TimeTradeOff

TASKS: dict[str, Task] = {
    "introduction": Introduction(),
    "own-health": OwnHealth(),
    "rank": Ranking(),
    "tto": TimeTradeOff(),
    "dce": PairedChoice(),
}

__all__ = ["PERSON", "TASKS", "Form", "Incomplete", "Mind", "Step", "Task"]
