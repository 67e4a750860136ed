"""Admitting a respondent: a place, a least-filled block from each pool, and a plan of every page."""

import random

from django.db import transaction
from django.db.models import F, QuerySet
from django.utils import timezone
from django.utils.crypto import salted_hmac

from surveys.errors import InputError
from surveys.fieldwork import places
from surveys.fieldwork.models import Invitation, Respondent
from surveys.fieldwork.plan import least_filled, make_plan, pools_needed
from surveys.studies.models import Block, Study, new_token


class NotOpen(Exception):
    """The study takes no new respondents, or none by this link."""


def takes_entries(study: Study, wave: int, invited: bool) -> bool:
    is_open = study.status in {Study.Status.OPEN, Study.Status.PILOT} and wave in study.questionnaire.waves
    public = study.recruiting.access in {"open link", "password"} and (
        wave == 1 or wave in study.questionnaire.fresh_waves
    )
    return is_open and (invited or public)


def _token(respondent: Respondent, ticket: str) -> str:
    link = respondent.invitation and respondent.invitation.token
    key = f"{respondent.study.pk}:{respondent.wave}:{respondent.panel_id}:{link}:{ticket}"
    return salted_hmac("respondent", key, algorithm="sha256").hexdigest()[:32]


def known_already(respondent: Respondent, ticket: str = "") -> Respondent | None:
    """The sitting that a consent page's ticket, a personal link or a signed panel id has already begun. An unsigned id
    proves nothing."""
    if ticket and (found := respondent.study.respondents.filter(token=_token(respondent, ticket)).first()):
        return found
    if respondent.invitation:
        return Respondent.objects.filter(invitation=respondent.invitation).first()
    if respondent.panel_id and respondent.study.recruiting.signing_key:
        return respondent.study.sittings().filter(panel_id=respondent.panel_id, wave=respondent.wave).first()
    return None


@transaction.atomic
def admit(*, respondent: Respondent, ticket: str) -> Respondent:
    """Saves a newcomer. The ticket comes with the consent page, so sending that page twice admits one person."""
    study, invitation = respondent.study, respondent.invitation
    respondent.token = _token(respondent, ticket)
    study.lock_row()
    if known := known_already(respondent, ticket):
        return known
    if not takes_entries(study, respondent.wave, invited=invitation is not None):
        raise NotOpen
    if invitation:
        respondent.first, respondent.interviewer = invitation.person, invitation.interviewer
    respondent.kind = Respondent.Kind.PILOT if study.piloting else Respondent.Kind.LIVE
    places.free_abandoned(study, timezone.now())
    return _enrol(respondent)


@transaction.atomic
def preview(*, study: Study, wave: int, language: str = "") -> Respondent:
    study.lock()
    language = language or study.wording.languages[0]
    return _enrol(
        Respondent(study=study, token=new_token(), kind=Respondent.Kind.PREVIEW, wave=wave, language=language)
    )


def _enrol(respondent: Respondent) -> Respondent:
    study, rng = respondent.study, random.Random()
    pools = pools_needed(study, respondent.wave)
    # Someone who comes back keeps their blocks, so that a retest asks the same again, and takes no second place in
    # them.
    kept = list(respondent.first.blocks.filter(pool__in=pools)) if respondent.first else []
    new = least_filled(list(study.blocks.filter(pool__in=pools - {block.pool for block in kept})), rng)
    respondent.plan = make_plan(study, respondent.wave, kept + new, rng)
    if not respondent.plan:
        raise InputError("There is nothing to show yet. Add a section, and wait for the design.")
    respondent.stage, respondent.holding = respondent.current["stage"], respondent.kind == Respondent.Kind.LIVE
    respondent.save()
    if respondent.holding and places.reserve(respondent):
        respondent.blocks.add(*new)
        Block.objects.filter(pk__in=[block.pk for block in new]).update(filled=F("filled") + 1)
    elif respondent.holding:
        respondent.holding = False
        respondent.end(Respondent.Outcome.QUOTA_FULL, timezone.now())
        respondent.save()
    return respondent


@transaction.atomic
def invite_back(*, study: Study, wave: int) -> QuerySet[Invitation]:
    """A personal link to a later wave for everyone who completed the first and didn't decline."""
    study.lock()
    people = study.sittings().filter(wave=1, outcome=Respondent.Outcome.COMPLETE)
    name = study.questionnaire.recontact
    agreed = next((question.options[0] for question in study.questionnaire.questions if question.name == name), None)
    new = people.exclude(invitations__wave=wave).values_list("pk", "memory")
    Invitation.objects.bulk_create(
        Invitation(study=study, wave=wave, person_id=pk)
        for pk, memory in new
        if memory.get("said", {}).get(name) == agreed
    )
    return study.invitations.filter(wave=wave, person__isnull=False).order_by("pk")
