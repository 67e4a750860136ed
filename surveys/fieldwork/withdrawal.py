"""Erasing a person's answers, at their own wish or a researcher's."""

from django.contrib.auth.models import User
from django.db import transaction
from django.db.models import Q
from django.utils import timezone

from surveys.fieldwork.models import Answer, Click, Respondent, respondent_number
from surveys.fieldwork.places import release
from surveys.runs.tasks import wake
from surveys.studies.models import Study


@transaction.atomic
def withdraw(*, study: Study, label: str, user: User | None = None) -> None:
    """What was collected goes at once, from every wave. A worker then takes it out of uploads and snapshots."""
    study.lock()
    number = respondent_number(label)
    sittings = study.respondents.filter(Q(pk=number) | Q(first=number)) if number else Respondent.objects.none()
    for sitting in sittings.select_for_update():
        release(sitting)
    for model in (Click, Answer):
        model.objects.filter(respondent__in=sittings).delete()
    study.invitations.filter(person=number or 0, respondent=None).delete()
    # An empty row stays, so that the funnel still adds up. The turn is one that no page in flight can name.
    blank: dict[str, object] = {
        "plan": [],
        "working": {},
        "memory": {},
        "parameters": {},
        "panel_id": "",
        "ip": None,
        "stage": "",
        "step": 0,
    }
    sittings.update(**blank, turn=10**8, outcome=Respondent.Outcome.WITHDRAWN, finished=timezone.now())
    study.flags.filter(respondent=label).delete()
    study.exclusions.filter(respondent=label).delete()
    study.log(user, "withdrawal", label)
    wake(study.erasures.create(respondent=label))
