"""The respondent's pages. They rest on the token in the address and not on a cookie, so they need no CSRF token."""

import secrets
import time
from typing import Any

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.views.decorators.cache import cache_control, never_cache
from django.views.decorators.csrf import csrf_exempt

from surveys.fieldwork.entry import NotOpen, admit, takes_entries
from surveys.fieldwork.journey import keep_draft, record, visit_of
from surveys.fieldwork.models import Respondent
from surveys.fieldwork.tasks import TASKS, Incomplete
from surveys.studies.models import Study
from surveys.tables.layouts import to_number

_RESUME_COOKIE = "resume"


def _page(request: HttpRequest, study: Study, template: str, status: int = 200, **context: Any) -> HttpResponse:
    return render(
        request, f"fieldwork/{template}.html", {"study": study, "words": study.words(), **context}, status=status
    )


@csrf_exempt
@cache_control(private=True, no_cache=True)  # not no-store: Back then shows the same ticket, and so the same person
def entry(request: HttpRequest, slug: str) -> HttpResponse:
    study = get_object_or_404(Study, slug=slug)
    consent = study.questionnaire.consent or study.words().text("consent.text")
    invitation = get_object_or_404(study.invitations, token=request.GET["link"]) if "link" in request.GET else None
    wave = (
        invitation.wave
        if invitation
        else next((w for w in study.questionnaire.waves if str(w) == request.GET.get("wave")), 1)
    )
    if invitation and (known := study.respondents.filter(invitation=invitation).first()):
        return redirect(known)
    if request.POST.get("consent") == "no":
        return _page(request, study, "message", message="declined")
    if request.POST.get("consent") == "yes" and len(ticket := request.POST.get("ticket", "")) >= 20:
        try:
            respondent = admit(study=study, ticket=ticket, consent=consent, wave=wave, invitation=invitation)
        except NotOpen:
            return _page(request, study, "message", message="closed")
        response = redirect(respondent)
        # Only a convenience, for someone who comes back by the entry link.
        response.set_cookie(
            _RESUME_COOKIE,
            respondent.token,
            30 * 86400,
            path=reverse("entry", args=[slug]),
            httponly=True,
            samesite="Lax",
        )
        return response
    returning = study.respondents.filter(token=request.COOKIES.get(_RESUME_COOKIE, ""), wave=wave, kind="live").first()
    if returning and not invitation and "new" not in request.GET:
        return _page(request, study, "returning", respondent=returning)
    if not takes_entries(study, wave, invited=invitation is not None):
        return _page(request, study, "message", message="closed")
    return _page(request, study, "consent", consent=consent, ticket=secrets.token_urlsafe(24))


@csrf_exempt
@never_cache
def survey(request: HttpRequest, slug: str, token: str) -> HttpResponse:
    respondent = (
        Respondent.objects.select_related("study")
        .defer("study__design_data")
        .filter(token=token, study__slug=slug)
        .first()
    )
    if respondent is None:
        raise Http404
    if respondent.study.status == Study.Status.CLOSED and not respondent.finished and respondent.kind != "preview":
        return _page(request, respondent.study, "message", message="closed")
    if request.method == "POST":
        return _receive(request, respondent)
    return _current_page(request, respondent, moved_on=request.GET.get("moved") == str(respondent.turn))


def _receive(request: HttpRequest, respondent: Respondent) -> HttpResponse:
    sent, address = request.POST.get("turn", ""), respondent.get_absolute_url()
    turn = int(sent) if sent.isdecimal() and len(sent) < 9 else -1
    if "draft" in request.POST:
        keep_draft(respondent=respondent, turn=turn, form=request.POST)
        return HttpResponse(status=204)
    try:
        if record(
            respondent=respondent, turn=turn, form=request.POST, shown=to_number(request.POST.get("shown", "")) or 0
        ):
            return redirect(address)
    except Incomplete as error:
        respondent.working |= TASKS[respondent.current["task"]].draft(respondent.current, request.POST)
        return _current_page(request, respondent, error=str(error))
    respondent.refresh_from_db()
    double_click = turn + 1 == respondent.turn and time.time() - respondent.last_seen.timestamp() < 2
    return redirect(address if double_click else f"{address}?moved={respondent.turn}")


def _current_page(
    request: HttpRequest, respondent: Respondent, error: str = "", moved_on: bool = False
) -> HttpResponse:
    study = respondent.study
    if respondent.finished:
        return _page(request, study, "message", message="thanks", respondent=respondent)
    step = respondent.current
    task = TASKS[step["task"]]
    return _page(
        request,
        study,
        task.template,
        respondent=respondent,
        step=step,
        error=error,
        moved_on=moved_on,
        # A page sent back for a missing answer keeps its clock running.
        shown=to_number(request.POST.get("shown", "")) or round(time.time(), 2),
        **task.page(visit_of(respondent)),
    )
