"""Putting cards in order, with ties allowed."""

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
    shuffled,
)
from surveys.instruments import Instrument
from surveys.protocols.questionnaire import RankSection


class Ranking(Task):
    template = "rank"
    table = "rank"

    def steps(
        self, section: RankSection, block: BlockContent, instrument: Instrument, rng: random.Random
    ) -> list[Step]:
        rankings = [
            {"cards": shuffled(cards, rng)} for cards in ordered(block.to_rank(section.extra_cards), section, rng)
        ]
        return [introduction("rank"), *numbered("rank", rankings)] if rankings else []

    def page(self, visit: Visit) -> dict[str, Any]:
        states = visit.step["cards"]
        places = visit.working.get("places") or [None] * len(states)
        cards = [
            {"letter": _letter(at, visit.words.text("rank.letters")), "lines": visit.card(state), "place": place}
            for at, (state, place) in enumerate(zip(states, places, strict=True))
        ]
        labels = {
            key.removeprefix("rank."): visit.words.text(key)
            for key in visit.words.texts
            if key.startswith("rank.") and "intro" not in key
        }
        return {"cards": cards, "places": range(1, len(cards) + 1), "labels": labels}

    def draft(self, step: Step, form: Form) -> Working:
        allowed = {str(place): place for place in range(1, len(step["cards"]) + 1)}
        return {"places": [allowed.get(form.get(f"card{at}", "")) for at in range(len(step["cards"]))]}

    def respond(self, visit: Visit, form: Form) -> Outcome:
        step = visit.step
        places = self.draft(step, form)["places"]
        if None in places:
            raise Incomplete("rank.incomplete")
        rows = [
            {"task": str(step["number"]), "state": state, "rank": 1 + sum(other < place for other in places)}
            for state, place in zip(step["cards"], places, strict=True)
        ]
        return Outcome({"places": places}, rows)

    def simulate(self, visit: Visit, mind: Mind) -> Form:
        return {f"card{at}": str(rank) for at, rank in enumerate(mind.ranks(visit.step["cards"]))}


def _letter(index: int, alphabet: str) -> str:
    letters = "".join(alphabet.split()) or "?"
    return letters[index % len(letters)] * (index // len(letters) + 1)
