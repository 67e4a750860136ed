"""Watching fieldwork."""

from django.db.models import Count, Q
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from surveys.studies.access import study_view
from surveys.studies.models import Study


@study_view
def overview(request: HttpRequest, study: Study) -> HttpResponse:
    completed = Count("respondents__finished", filter=Q(respondents__kind="live"))
    context = {
        "study": study,
        "counts": study.respondents.filter(kind="live").aggregate(started=Count("pk"), completed=Count("finished")),
        "blocks": study.blocks.annotate(completed=completed).order_by("pool", "number"),
    }
    return render(request, "studies/overview.html", context)
