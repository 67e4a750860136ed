"""Time trade-off on the time board."""

import random
from dataclasses import asdict
from typing import Any

from surveys.designs.blocks import BlockContent
from surveys.fieldwork.board import draw_board
from surveys.fieldwork.tasks.base import Form, Mind, Outcome, Step, Task, Working, chosen, introduced, shuffled
from surveys.fieldwork.wording import Words
from surveys.instruments import Instrument
from surveys.protocols.questionnaire import Section
from surveys.protocols.time_board import CHOICES, Indifference, Offer, time_board
from surveys.protocols.transforms import to_value

_INDIFFERENT = 0.125  # years within which a simulated respondent says "about the same"


def _offer(step: Step, choices: list[str]) -> Offer:
    offer = time_board(choices, step["horizon"])
    assert isinstance(offer, Offer)  # a step ends with the choice that settles it
    return offer


class TimeTradeOff(Task):
    template = "tto"
    table = "tto"

    def steps(self, section: Section, block: BlockContent, instrument: Instrument, rng: random.Random) -> list[Step]:
        return introduced(
            "tto", [{"state": state, "horizon": section.horizon} for state in shuffled(block.states, rng)]
        )

    def page(self, step: Step, working: Working, instrument: Instrument, words: Words) -> dict[str, Any]:
        choices = working.get("choices", [])
        before = _offer(step, choices[:-1]) if choices else None
        board = draw_board(_offer(step, choices), before, step["horizon"], words)
        return {"board": board, "card": words.card(instrument, step["state"]), "begun": bool(choices)}

    def respond(self, step: Step, working: Working, form: Form, instrument: Instrument) -> Outcome:
        choice, choices = chosen(form, [*CHOICES, "restart"]), working.get("choices", [])
        given = {"choice": choice, **asdict(_offer(step, choices))}
        choices = [] if choice == "restart" else [*choices, choice]
        end = time_board(choices, step["horizon"])
        if not isinstance(end, Indifference):
            return Outcome(given, working={"choices": choices})
        value = float(to_value(end.years, end.worse_than_dead, step["horizon"], "dolan"))
        row = {"state": step["state"], "value": value, "transform": "dolan", "horizon": step["horizon"]}
        return Outcome(given, [row | asdict(end) | {"moves": len(choices)}])

    def simulate(self, step: Step, working: Working, mind: Mind) -> Form:
        offer = _offer(step, working.get("choices", []))
        # Through the inverse of Dolan's transform, which the analysis uses by default.
        gap = mind.tto_value(step["state"]) * step["horizon"] - (offer.full_health_a - offer.full_health_b)
        return {"choice": "same" if abs(gap) <= _INDIFFERENT else "B" if gap > 0 else "A"}
