"""Admitting a respondent: a least-filled block from each pool, and a plan of every page."""

import random

from django.db import transaction
from django.db.models import F, QuerySet
from django.utils.crypto import salted_hmac

from surveys.errors import InputError
from surveys.fieldwork.models import Answer, Invitation, Respondent
from surveys.fieldwork.plan import least_filled, make_plan, pools_needed
from surveys.fieldwork.tasks import PERSON
from surveys.studies.models import Block, Study, new_token


class NotOpen(Exception):
    """The study takes no new respondents."""


def takes_entries(study: Study, wave: int, invited: bool) -> bool:
    is_open = study.status in {Study.Status.OPEN, Study.Status.PILOT} and wave in study.questionnaire.waves
    return is_open and (invited or wave == 1 or wave in study.questionnaire.fresh_waves)


@transaction.atomic
def admit(
    *, study: Study, ticket: str, consent: str, wave: int = 1, invitation: Invitation | None = None
) -> Respondent:
    """The ticket comes with the consent page, so sending that page twice admits one person. So does an invitation."""
    key = f"{study.pk}:invitation:{invitation.token}" if invitation else f"{study.pk}:ticket:{ticket}"
    token = salted_hmac("respondent", key, algorithm="sha256").hexdigest()[:32]
    study.lock()
    if known := study.respondents.filter(**({"invitation": invitation} if invitation else {"token": token})).first():
        return known
    if not takes_entries(study, wave, invited=invitation is not None):
        raise NotOpen
    kind = Respondent.Kind.PILOT if study.status == Study.Status.PILOT else Respondent.Kind.LIVE
    first = invitation.person if invitation else None
    return _enrol(
        Respondent(study=study, token=token, consent=consent, kind=kind, wave=wave, invitation=invitation, first=first)
    )


@transaction.atomic
def preview(*, study: Study, wave: int) -> Respondent:
    study.lock()
    return _enrol(Respondent(study=study, token=new_token(), kind=Respondent.Kind.PREVIEW, wave=wave))


def _enrol(respondent: Respondent) -> Respondent:
    study, rng = respondent.study, random.Random()
    pools = pools_needed(study, respondent.wave)
    # Someone who comes back keeps their blocks, so that a retest asks the same again.
    kept = list(respondent.first.blocks.filter(pool__in=pools)) if respondent.first else []
    new = least_filled(list(study.blocks.filter(pool__in=pools - {block.pool for block in kept})), rng)
    respondent.plan = make_plan(study, respondent.wave, kept + new, rng)
    if not respondent.plan:
        raise InputError("There is nothing to show yet. Add a section, and wait for the design.")
    respondent.save()
    if respondent.kind == Respondent.Kind.LIVE:
        respondent.blocks.add(*kept, *new)
        Block.objects.filter(pk__in=[block.pk for block in new]).update(filled=F("filled") + 1)
    return respondent


@transaction.atomic
def invite_back(*, study: Study, wave: int) -> QuerySet[Invitation]:
    """A personal link to a later wave for everyone who finished the first and didn't decline."""
    study.lock()
    people = study.respondents.filter(kind=Respondent.Kind.LIVE, wave=1, finished__isnull=False)
    if name := study.questionnaire.recontact:
        agreed = next(question.options[0] for question in study.questionnaire.questions if question.name == name)
        answers = Answer.objects.filter(respondent__study=study, table=PERSON).values_list("respondent", "rows")
        agreeing = {pk for pk, rows in answers if rows[0].get(name) == agreed}
    new = people.exclude(invitations__wave=wave).values_list("pk", flat=True)
    Invitation.objects.bulk_create(
        Invitation(study=study, wave=wave, person_id=pk) for pk in new if not name or pk in agreeing
    )
    return study.invitations.filter(wave=wave).order_by("pk")
