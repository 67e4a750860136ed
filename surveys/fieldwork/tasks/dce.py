"""Choosing the better of two states, or of two lives."""

import random
from typing import Any

from surveys.designs.blocks import BlockContent, Pair
from surveys.fieldwork.tasks.base import Form, Mind, Outcome, Step, Task, Visit, chosen, introduction, numbered, ordered
from surveys.instruments import DEAD, Instrument
from surveys.protocols.questionnaire import DceSection


def _as_shown(step: Step, prefix: str = "") -> list[Any]:
    return [step.get(prefix + side) for side in ("ab" if step["left"] == "A" else "ba")]


def _example(instrument: Instrument, like: Pair) -> list[Pair]:
    """Two mild states that differ on just two dimensions."""
    if len(instrument.shape) < 2:
        return []
    a, b = (
        instrument.code([1 + (at == worse) for at in range(len(instrument.shape))])
        for worse in (0, len(instrument.shape) - 1)
    )
    years = max(like.years_a or 0, like.years_b or 0) or None
    return [Pair(a=a, b=b, years_a=years, years_b=years, kind="practice")]


class PairedChoice(Task):
    template = "dce"
    table = "dce"

    def steps(self, section: DceSection, block: BlockContent, instrument: Instrument, rng: random.Random) -> list[Step]:
        if not block.pairs:
            return []

        def shown(pairs: list[Pair]) -> list[Step]:
            return numbered(
                "dce",
                [
                    pair.model_dump(exclude_none=True) | {"left": rng.choice("AB"), "shading": section.shading}
                    for pair in pairs
                ],
            )

        practice = [pair for pair in block.pairs if pair.kind == "practice"] or (
            _example(instrument, block.pairs[0]) if section.example else []
        )
        real = ordered([pair for pair in block.pairs if pair.kind != "practice"], section, rng)
        return [introduction("dce" if block.pairs[0].years_a is None else "dce.timed"), *shown(practice), *shown(real)]

    def page(self, visit: Visit) -> dict[str, Any]:
        step, words, instrument = visit.step, visit.words, visit.instrument
        states, years = _as_shown(step), _as_shown(step, "years_")
        levels = [instrument.levels(state) for state in states]
        if not all(levels):  # dead or a vignette has no rows to align
            cards = [[words.text("dce.dead")] if state == DEAD else visit.card(state) for state in states]
            lived = [
                state != DEAD and n is not None and words.text("dce.years", years=words.years(n))
                for state, n in zip(states, years, strict=True)
            ]
            return {"cards": [[*card, *filter(None, [last])] for card, last in zip(cards, lived, strict=True)]}
        rows = []
        for at in step.get("attributes") or range(len(instrument.shape)):
            name, texts = words.dimension(at)
            held = [found[at] for found in levels if found]
            cells = [
                {"text": texts[level - 1]} | (_shade(level, len(texts)) if step["shading"] else {}) for level in held
            ]
            rows.append({"name": name, "cells": cells, "same": held[0] == held[1]})
        if years[0] is not None:
            cells = [{"text": words.text("dce.years", years=words.years(count))} for count in years]
            rows.append({"name": words.text("dce.duration"), "cells": cells, "same": years[0] == years[1]})
        return {"rows": rows}

    def respond(self, visit: Visit, form: Form) -> Outcome:
        step, side = visit.step, chosen(form, ["left", "right"])
        choice = "A" if (side == "left") == (step["left"] == "A") else "B"
        # `left` is the first column, which is on the right in a language read from there.
        shown_left = {"A": "B", "B": "A"}[step["left"]] if visit.words.right_to_left else step["left"]
        row = {
            "task": str(step["number"]),
            "state_a": step["a"],
            "state_b": step["b"],
            "shown_left": shown_left,
            "choice": choice,
        }
        return Outcome({"side": side}, [row | {name: step[name] for name in ("years_a", "years_b") if name in step}])

    def simulate(self, visit: Visit, mind: Mind) -> Form:
        left, right = _as_shown(visit.step)
        years = _as_shown(visit.step, "years_") if "years_a" in visit.step else None
        return {"choice": "left" if mind.prefers_left(left, right, years) else "right"}


def _shade(level: int, levels: int) -> dict[str, Any]:
    """A darker ground for a worse level, and dots that say the same without colour."""
    return {"shade": 1 + round(4 * (level - 1) / (levels - 1)), "dots": "●" * (level - 1) + "○" * (levels - level)}
