import secrets

from django.contrib import messages
from django.contrib.auth.decorators import login_required
from django.db.models import Count, Q
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.views.decorators.http import require_POST

from surveys.errors import InputError
from surveys.studies import actions
from surveys.studies.access import researcher, studies_of, study_view
from surveys.studies.data import upload_answers
from surveys.studies.forms import StudyForm, UploadForm
from surveys.studies.models import Study


@login_required
def study_list(request: HttpRequest) -> HttpResponse:
    finished = Count("respondents", filter=Q(respondents__finished__isnull=False))
    studies = studies_of(researcher(request)).annotate(completed=finished).order_by("-created")
    return render(request, "studies/list.html", {"studies": studies})


@login_required
def new_study(request: HttpRequest) -> HttpResponse:
    form = StudyForm(request.POST or None, request.FILES or None)
    if form.is_valid():
        chosen = {name: form.cleaned_data[name] for name in ("slug", "title", "instrument")}
        study = actions.create_study(owner=researcher(request), **chosen)
        actions.generate_design(study=study, seed=secrets.randbits(31))
        return redirect(study)
    return render(request, "studies/new.html", {"form": form})


@study_view
def overview(request: HttpRequest, study: Study) -> HttpResponse:
    context = {
        "study": study,
        "link": request.build_absolute_uri(reverse("entry", args=[study.slug])),
        "counts": study.respondents.aggregate(started=Count("pk"), completed=Count("finished")),
        "blocks": study.blocks.annotate(completed=Count("respondents__finished")).order_by("pool", "number"),
    }
    return render(request, "studies/overview.html", context)


@study_view
@require_POST
def change_status(request: HttpRequest, study: Study) -> HttpResponse:
    try:
        actions.set_status(study=study, status=request.POST.get("status", ""))
    except InputError as error:
        messages.error(request, str(error))
    return redirect(study)


@study_view
def data(request: HttpRequest, study: Study) -> HttpResponse:
    form = UploadForm(request.POST or None, request.FILES or None)
    if form.is_valid():
        table, file, mode = (form.cleaned_data[name] for name in ("table", "file", "mode"))
        try:
            upload = upload_answers(study=study, table=table, content=file.read(), filename=file.name, mode=mode)
        except InputError as error:
            form.add_error("file", str(error).splitlines())
        else:
            messages.success(request, f"Added {upload.rows[table]:,} answers from {upload.respondents:,} people.")
            return redirect("study-data", study.slug)
    return render(
        request, "studies/data.html", {"study": study, "form": form, "uploads": study.uploads.defer("packed")}
    )


@study_view
@require_POST
def remove_upload(request: HttpRequest, study: Study, pk: int) -> HttpResponse:
    upload = get_object_or_404(study.uploads, pk=pk)
    upload.delete()
    messages.success(request, f"Removed {upload}. Earlier analyses keep their own copy.")
    return redirect("study-data", study.slug)
