"""The order that a respondent's TTO answers imply, on which they mark what is wrong."""

from itertools import groupby
from typing import Any

from surveys.fieldwork.tasks.base import FEEDBACK, Form, Mind, Outcome, Task, Visit


def _best_first(visit: Visit) -> list[tuple[str, float]]:
    return sorted(visit.memory.get("traded", {}).items(), key=lambda entry: (-entry[1], entry[0]))


class Feedback(Task):
    template = "feedback"
    table = FEEDBACK

    def page(self, visit: Visit) -> dict[str, Any]:
        equals = groupby(enumerate(_best_first(visit)), key=lambda entry: entry[1][1])
        return {"places": [[{"at": at, "lines": visit.card(state)} for at, (state, _) in cards] for _, cards in equals]}

    def respond(self, visit: Visit, form: Form) -> Outcome:
        rows = [
            {"state": state, "flagged": bool(form.get(f"wrong{at}"))}
            for at, (state, _) in enumerate(_best_first(visit))
        ]
        return Outcome({"flagged": [row["state"] for row in rows if row["flagged"]]}, rows)

    def simulate(self, visit: Visit, mind: Mind) -> Form:
        return {}
