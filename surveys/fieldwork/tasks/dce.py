"""Choosing the better of two states."""

import random
from typing import Any

from surveys.designs.blocks import BlockContent
from surveys.fieldwork.tasks.base import Form, Mind, Outcome, Step, Task, Working, chosen, introduced, shuffled
from surveys.fieldwork.wording import Words
from surveys.instruments import Instrument
from surveys.protocols.questionnaire import Section


def _as_shown(step: Step) -> tuple[str, str]:
    return (step["a"], step["b"]) if step["left"] == "A" else (step["b"], step["a"])


class PairedChoice(Task):
    template = "dce"
    table = "dce"

    def steps(self, section: Section, block: BlockContent, instrument: Instrument, rng: random.Random) -> list[Step]:
        return introduced(
            "dce", [pair.model_dump() | {"left": rng.choice("AB")} for pair in shuffled(block.pairs, rng)]
        )

    def page(self, step: Step, working: Working, instrument: Instrument, words: Words) -> dict[str, Any]:
        left, right = (words.card(instrument, state) for state in _as_shown(step))
        rows = [
            {"name": dimension.name, "left": first, "right": second, "same": first == second}
            for dimension, first, second in zip(instrument.dimensions, left, right, strict=True)
        ]
        return {"rows": rows}

    def respond(self, step: Step, working: Working, form: Form, instrument: Instrument) -> Outcome:
        side = chosen(form, ["left", "right"])
        choice = "A" if (side == "left") == (step["left"] == "A") else "B"
        row = {"task": str(step["number"]), "state_a": step["a"], "state_b": step["b"], "shown_left": step["left"]}
        return Outcome({"side": side}, [row | {"choice": choice}])

    def simulate(self, step: Step, working: Working, mind: Mind) -> Form:
        return {"choice": "left" if mind.prefers_left(*_as_shown(step)) else "right"}
