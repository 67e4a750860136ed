"""Uploading answers."""

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST

from surveys.studies.access import study_view
from surveys.studies.data import upload_answers
from surveys.studies.forms import UploadForm, errors_on
from surveys.studies.models import Study


@study_view("analyse")
def data(request: HttpRequest, study: Study) -> HttpResponse:
    form = UploadForm(request.POST or None, request.FILES or None)
    if form.is_valid():
        table, file, mode = (form.cleaned_data[name] for name in ("table", "file", "mode"))
        with errors_on(form, "file"):
            upload = upload_answers(study=study, table=table, content=file.read(), filename=file.name, mode=mode)
            messages.success(request, f"Added {upload.rows[table]:,} answers from {upload.respondents:,} people.")
            return redirect("study-data", study.slug)
    return render(
        request, "studies/data.html", {"study": study, "form": form, "uploads": study.uploads.defer("packed")}
    )


@study_view("analyse")
@require_POST
def remove_upload(request: HttpRequest, study: Study, pk: int) -> HttpResponse:
    upload = get_object_or_404(study.uploads, pk=pk)
    upload.delete()
    messages.success(request, f"Removed {upload}. Earlier analyses keep their own copy.")
    return redirect("study-data", study.slug)
