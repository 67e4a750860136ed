"""Putting cards in order, with ties allowed."""

import random
from typing import Any

from surveys.designs.blocks import BlockContent
from surveys.fieldwork.tasks.base import Form, Incomplete, Mind, Outcome, Step, Task, Working, introduced, shuffled
from surveys.fieldwork.wording import Words
from surveys.instruments import Instrument
from surveys.protocols.questionnaire import Section


class Ranking(Task):
    template = "rank"
    table = "rank"

    def steps(self, section: Section, block: BlockContent, instrument: Instrument, rng: random.Random) -> list[Step]:
        return introduced("rank", [{"cards": shuffled(cards, rng)} for cards in shuffled(block.rankings, rng)])

    def page(self, step: Step, working: Working, instrument: Instrument, words: Words) -> dict[str, Any]:
        places = working.get("places") or [None] * len(step["cards"])
        cards = [
            {"letter": _letter(at), "lines": words.card(instrument, state), "place": place}
            for at, (state, place) in enumerate(zip(step["cards"], places, strict=True))
        ]
        labels = {key.removeprefix("rank."): text for key, text in words.texts.items() if key.startswith("rank.")}
        return {"cards": cards, "places": range(1, len(cards) + 1), "labels": labels}

    def draft(self, step: Step, form: Form) -> Working:
        allowed = {str(place): place for place in range(1, len(step["cards"]) + 1)}
        return {"places": [allowed.get(form.get(f"card{at}", "")) for at in range(len(step["cards"]))]}

    def respond(self, step: Step, working: Working, form: Form, instrument: Instrument) -> Outcome:
        places = self.draft(step, form)["places"]
        if None in places:
            raise Incomplete("rank.incomplete")
        rows = [
            {"task": str(step["number"]), "state": state, "rank": 1 + sum(other < place for other in places)}
            for state, place in zip(step["cards"], places, strict=True)
        ]
        return Outcome({"places": places}, rows)

    def simulate(self, step: Step, working: Working, mind: Mind) -> Form:
        return {f"card{at}": str(rank) for at, rank in enumerate(mind.ranks(step["cards"]))}


def _letter(index: int) -> str:
    return chr(ord("A") + index % 26) * (index // 26 + 1)
