"""A page that explains the task to come."""

from typing import Any

from surveys.fieldwork.tasks.base import Form, Mind, Outcome, Step, Task, Working
from surveys.fieldwork.wording import Words
from surveys.instruments import Instrument


class Introduction(Task):
    template = "introduction"

    def page(self, step: Step, working: Working, instrument: Instrument, words: Words) -> dict[str, Any]:
        return {"heading": f"{step['topic']}.intro.heading", "text": f"{step['topic']}.intro.text"}

    def respond(self, step: Step, working: Working, form: Form, instrument: Instrument) -> Outcome:
        return Outcome({})

    def simulate(self, step: Step, working: Working, mind: Mind) -> Form:
        return {}
