"""The respondent describes their own health, one dimension a page. It also teaches them the instrument."""

import random
from typing import Any

from surveys.designs.blocks import BlockContent
from surveys.fieldwork.tasks.base import PERSON, Form, Mind, Outcome, Step, Task, Working, chosen, numbered
from surveys.fieldwork.wording import Words
from surveys.instruments import Instrument
from surveys.protocols.questionnaire import Section


class OwnHealth(Task):
    template = "own_health"
    table = PERSON

    def steps(self, section: Section, block: BlockContent, instrument: Instrument, rng: random.Random) -> list[Step]:
        return numbered("own-health", [{"dimension": at, "levels": count} for at, count in enumerate(instrument.shape)])

    def page(self, step: Step, working: Working, instrument: Instrument, words: Words) -> dict[str, Any]:
        return {"dimension": instrument.dimensions[step["dimension"]]}

    def respond(self, step: Step, working: Working, form: Form, instrument: Instrument) -> Outcome:
        level = int(chosen(form, [str(level) for level in range(1, step["levels"] + 1)]))
        return Outcome({"level": level}, [{f"own_{instrument.dimensions[step['dimension']].code.lower()}": level}])

    def simulate(self, step: Step, working: Working, mind: Mind) -> Form:
        return {"choice": str(1 + min(mind.pick(step["levels"]) for _ in range(3)))}  # most people are well
