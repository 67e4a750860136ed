"""Scoring each card on a thermometer from 0 to 100."""

import random
from typing import Any

from surveys.designs.blocks import BlockContent
from surveys.fieldwork.tasks.base import (
    Form,
    Incomplete,
    Mind,
    Outcome,
    Step,
    Task,
    Visit,
    Working,
    introduction,
    numbered,
    ordered,
)
from surveys.fieldwork.tasks.question import typed_number
from surveys.instruments import Instrument
from surveys.protocols.questionnaire import VasSection


class Thermometer(Task):
    template = "vas"
    table = "vas"

    def steps(self, section: VasSection, block: BlockContent, instrument: Instrument, rng: random.Random) -> list[Step]:
        cards = list(dict.fromkeys(state for cards in block.to_rank(section.extra_cards) for state in cards))
        return (
            [introduction("vas"), *numbered("vas", [{"state": state} for state in ordered(cards, section, rng)])]
            if cards
            else []
        )

    def page(self, visit: Visit) -> dict[str, Any]:
        return {
            "card": visit.card(visit.step["state"]),
            "typed": visit.working.get("typed", ""),
            "marks": range(100, -1, -10),
        }

    def draft(self, step: Step, form: Form) -> Working:
        return {"typed": form.get("typed", "").replace("\0", "")[:20]}

    def respond(self, visit: Visit, form: Form) -> Outcome:
        score = typed_number(form.get("typed", ""))
        if score is None or not 0 <= score <= 100:
            raise Incomplete("vas.incomplete")
        return Outcome({"score": score}, [{"state": visit.step["state"], "score": score}])

    def simulate(self, visit: Visit, mind: Mind) -> Form:
        return {"typed": str(mind.score(visit.step["state"]))}
