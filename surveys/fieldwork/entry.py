"""Admitting a respondent: a least-filled block from each pool, and a plan of every page."""

import random
from collections.abc import Sequence
from itertools import groupby

from django.db import transaction
from django.db.models import F
from django.utils.crypto import salted_hmac

from surveys.designs.blocks import BlockContent
from surveys.fieldwork.models import Respondent
from surveys.fieldwork.tasks import TASKS, Step
from surveys.studies.models import Block, Study


class NotOpen(Exception):
    """The study takes no new respondents."""


@transaction.atomic
def admit(*, study: Study, ticket: str, consent: str) -> Respondent:
    """The ticket comes with the consent page, so sending that page twice admits one person."""
    token = salted_hmac("respondent", f"{study.pk}:{ticket}", algorithm="sha256").hexdigest()[:32]
    study.lock()
    if known := study.respondents.filter(token=token).first():
        return known
    if study.status != Study.Status.OPEN:
        raise NotOpen
    rng = random.Random()
    blocks = least_filled(list(study.blocks.all()), rng)
    Block.objects.filter(pk__in=[block.pk for block in blocks]).update(filled=F("filled") + 1)
    respondent = Respondent.objects.create(
        study=study, token=token, consent=consent, plan=make_plan(study, blocks, rng)
    )
    respondent.blocks.add(*blocks)
    return respondent


def least_filled(blocks: Sequence[Block], rng: random.Random) -> list[Block]:
    pools = groupby(blocks, key=lambda block: block.pool)
    return [min(pool, key=lambda block: (block.filled, rng.random())) for _, pool in pools]


def make_plan(study: Study, blocks: Sequence[Block], rng: random.Random) -> list[Step]:
    content = BlockContent.merge(block.content for block in blocks)
    label = "+".join(str(block.number) for block in blocks)
    parts = [
        steps
        for section in study.questionnaire.sections
        if (steps := TASKS[section.task].steps(section, content, study.instrument, rng))
    ]
    return [
        step | {"part": number, "parts": len(parts), "block": label}
        for number, steps in enumerate(parts, 1)
        for step in steps
    ]
