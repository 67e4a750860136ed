"""Filling a study with simulated respondents, by the same steps as the pages but without a request for each."""

import random
import secrets
from collections.abc import Iterable
from datetime import timedelta

from django.db import transaction
from django.utils import timezone

from surveys.errors import InputError
from surveys.fieldwork.journey import advance, visit_of
from surveys.fieldwork.models import Answer, Click, Respondent
from surveys.fieldwork.places import rebuild_quotas
from surveys.fieldwork.plan import least_filled, make_plan, pools_needed
from surveys.fieldwork.tasks import TASKS, Mind
from surveys.studies.models import Block, Study


@transaction.atomic
def fill_study(study: Study, minds: Iterable[Mind], seed: int, wave: int = 1) -> None:
    if not study.simulated:
        raise InputError("Simulated respondents can only join a study that is marked as simulated.")
    rng, blocks = random.Random(seed), list(study.blocks.filter(pool__in=pools_needed(study, wave)))
    clicks: list[Click] = []
    answers: list[Answer] = []
    for mind in minds:
        held, now = least_filled(blocks, rng), timezone.now() - timedelta(days=rng.uniform(0.1, 7))
        for block in held:
            block.filled += 1
        plan = make_plan(study, wave, held, rng)
        respondent = Respondent(
            study=study, token=secrets.token_hex(16), consent="Simulated", plan=plan, wave=wave, started=now
        )
        while not respondent.finished:
            step = respondent.current
            seconds = mind.seconds(step["task"])
            now += timedelta(seconds=seconds)
            click, answer = advance(respondent, TASKS[step["task"]].simulate(visit_of(respondent), mind), seconds, now)
            clicks.append(click)
            answers += filter(None, [answer])
        respondent.holding = True
        respondent.save()
        respondent.blocks.add(*held)
    study.quotas.all().delete()
    rebuild_quotas(study)
    Block.objects.bulk_update(blocks, ["filled"])
    Click.objects.bulk_create(clicks, batch_size=2000)
    Answer.objects.bulk_create(answers, batch_size=2000)
