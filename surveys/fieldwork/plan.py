"""Every page that one respondent will see, with each random order drawn once, at entry."""

import random
from collections.abc import Sequence
from itertools import groupby

from surveys.designs.blocks import BlockContent
from surveys.fieldwork.tasks import TASKS, Step
from surveys.fieldwork.tasks.base import shuffled
from surveys.fieldwork.tasks.question import difficulty_questions, opt_out_question
from surveys.protocols.questionnaire import AnySection, ValuationSection
from surveys.studies.models import Block, Study

_DRAWS_ON = {
    "states": {"rank", "vas", "tto"},
    "rankings": {"rank", "vas"},
    "pairs": {"dce"},
    "matched": {"rank", "vas", "tto", "dce"},
}


def pools_needed(study: Study, wave: int) -> set[str]:
    tasks = {section.task for section in study.questionnaire.of_wave(wave)}
    return {pool for pool, users in _DRAWS_ON.items() if users & tasks}


def least_filled(blocks: Sequence[Block], rng: random.Random) -> list[Block]:
    pools = groupby(blocks, key=lambda block: block.pool)
    return [min(pool, key=lambda block: (block.filled, rng.random())) for _, pool in pools]


def _in_order(sections: list[AnySection], rng: random.Random) -> list[AnySection]:
    runs = groupby(sections, key=lambda section: getattr(section, "in_any_order", False))
    return [section for free, run in runs for section in (shuffled(list(run), rng) if free else run)]


def make_plan(study: Study, wave: int, blocks: Sequence[Block], rng: random.Random) -> list[Step]:
    content, instrument = BlockContent.merge(block.content for block in blocks), study.instrument
    attributes = shuffled(range(len(instrument.shape)), rng)
    parts: list[list[Step]] = []
    for section in _in_order(study.questionnaire.of_wave(wave), rng):
        steps = TASKS[section.task].steps(section, content, instrument, rng)
        if steps and isinstance(section, ValuationSection):
            drawn_on = [block for block in blocks if section.task in _DRAWS_ON[block.pool]]
            shared: Step = {"block": str(drawn_on[0].number), "valuing": True}
            shared |= ({"attributes": attributes} if section.shuffle_attributes else {}) | (
                {"opt_out": True} if section.opt_out else {}
            )
            steps = [step | shared for step in steps]
            steps += (
                difficulty_questions(section.task) * section.difficulty
                + [opt_out_question(section.task)] * section.opt_out
            )
        steps = [step | {"stage": section.stage} for step in steps]
        if section.task == "question" and parts and all("text" in step for step in parts[-1]):
            parts[-1] += steps  # a run of the researcher's questions is one part
        elif steps:
            parts.append(steps)
    return [step | {"part": number, "parts": len(parts)} for number, steps in enumerate(parts, 1) for step in steps]
