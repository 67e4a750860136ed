from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST

from estimation.analyses import actions
from estimation.analyses.models import Analysis
from estimation.analyses.recommended import tables_held
from estimation.dashboards.figures import against_observed_figure, decrements_figure
from estimation.dashboards.forms import AnalysisForm, PublishForm
from estimation.engine import compare
from estimation.engine.details import comparison_tables, detail_tables
from estimation.engine.registry import ESTIMATORS, estimators_in_order
from estimation.tariffs.actions import publish
from surveys.errors import InputError
from surveys.models import Study
from surveys.studies.access import researcher, studies_of, study_view
from surveys.studies.forms import errors_as_messages
from surveys.tables.display import Table


@study_view("view")
def analysis_list(request: HttpRequest, study: Study) -> HttpResponse:
    analyses = list(study.analyses.order_by("-pk")[:100])
    latest = {analysis.estimator.method: analysis for analysis in reversed(analyses) if analysis.publishable}
    context = {
        "study": study,
        "analyses": analyses,
        "has_pilot": bool(tables_held(study, pilot=True)),
        "figure": against_observed_figure(list(latest.values())),
        "live": any(a.active for a in analyses),
    }
    return render(request, "analyses/list.html", context)


@study_view("analyse")
@require_POST
def run_recommended(request: HttpRequest, study: Study) -> HttpResponse:
    try:
        actions.start_recommended(study=study, user=researcher(request), pilot="pilot" in request.POST)
    except InputError as error:
        messages.error(request, str(error))
    return redirect("analyses", study.slug)


@study_view("analyse")
def new_analysis(request: HttpRequest, study: Study) -> HttpResponse:
    held = tables_held(study)
    held |= {"tto"} if "vas" in held else set()  # VAS scores are modelled as TTO values are
    if not (estimator := ESTIMATORS.get(request.GET.get("model", ""))):
        usable = [one for one in estimators_in_order() if held >= set(one.tables)]
        return render(request, "analyses/choose.html", {"study": study, "estimators": usable})
    form = AnalysisForm(estimator, held, request.POST or None)
    if form.is_valid():
        return redirect(
            actions.start_analysis(study=study, user=researcher(request), model=estimator.name, **form.cleaned_data)
        )
    return render(request, "analyses/new.html", {"study": study, "estimator": estimator, "form": form})


@study_view("view")
def analysis_page(request: HttpRequest, study: Study, pk: int) -> HttpResponse:
    analysis = get_object_or_404(study.analyses, pk=pk)
    context = {"study": study, "analysis": analysis, "result": analysis.result, "live": analysis.active}
    if analysis.status == Analysis.Status.DONE:
        context["details"] = [Table(title, frame) for title, frame in detail_tables(analysis.result)]
        context["drafts"] = [
            draft
            for draft in studies_of(researcher(request), "manage").filter(launched=None)
            if draft.instrument.slug == study.instrument.slug and draft.design_settings.pairs
        ]
        context["decrements"] = decrements_figure(analysis.value_set, analysis.estimator.method)
        context["observed"] = against_observed_figure([analysis]) if analysis.publishable else None
    return render(request, "analyses/analysis.html", context)


@study_view("manage")
def publish_analysis(request: HttpRequest, study: Study, pk: int) -> HttpResponse:
    analysis = get_object_or_404(study.analyses, pk=pk)
    initial = {"title": f"{study.title}: {analysis.estimator.title}", "slug": f"{study.slug}-{analysis.model}"[:50]}
    form = PublishForm(request.POST or None, initial=initial)
    if form.is_valid():
        try:
            return redirect(publish(analysis=analysis, user=researcher(request), **form.cleaned_data))
        except InputError as error:
            form.add_error(None, str(error))
    return render(request, "analyses/publish.html", {"study": study, "analysis": analysis, "form": form})


@study_view("view")
def comparison(request: HttpRequest, study: Study) -> HttpResponse:
    chosen = [pk for pk in request.GET.getlist("run") if pk.isdecimal() and len(pk) < 10]
    analyses = list(study.analyses.filter(pk__in=chosen, status=Analysis.Status.DONE).order_by("pk"))
    if len(analyses) < 2:
        messages.error(request, "Tick at least two finished runs to compare.")
        return redirect("analyses", study.slug)
    tables = comparison_tables(compare({str(analysis): analysis.result for analysis in analyses}))
    figure = against_observed_figure([analysis for analysis in analyses if analysis.publishable])
    return render(
        request,
        "analyses/comparison.html",
        {"study": study, "figure": figure, "tables": [Table(*table) for table in tables]},
    )


@study_view("analyse")
@require_POST
def use_as_prior(request: HttpRequest, study: Study, pk: int) -> HttpResponse:
    analysis = get_object_or_404(study.analyses, pk=pk, status=Analysis.Status.DONE)
    draft = get_object_or_404(studies_of(researcher(request), "manage"), slug=request.POST.get("draft"))
    with errors_as_messages(request):
        actions.use_as_prior(analysis=analysis, study=draft)
        return redirect("study-design", draft.slug)
    return redirect(analysis)
