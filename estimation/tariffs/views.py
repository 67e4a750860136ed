from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render

from estimation.dashboards.figures import decrements_figure
from estimation.engine.registry import ESTIMATORS
from estimation.tariffs.models import AllStates, Tariff
from surveys.errors import InputError


def tariff_list(request: HttpRequest) -> HttpResponse:
    return render(
        request, "tariffs/list.html", {"page": Paginator(Tariff.objects.all(), 50).get_page(request.GET.get("page"))}
    )


def tariff_page(request: HttpRequest, slug: str) -> HttpResponse:
    tariff = get_object_or_404(Tariff, slug=slug)
    estimator = ESTIMATORS[tariff.provenance["model"]]
    state = request.GET.get("state") or AllStates(tariff.value_set)[-1:][0]
    context = {
        "tariff": tariff,
        "estimator": estimator,
        "state": state,
        "decrements": tariff.value_set.table().query("term != 'dead'").to_dict("records"),
        "figure": decrements_figure(tariff.value_set, estimator.method),
    }
    try:
        context["scored"] = tariff.value_set.score([state]).to_dict("records")[0]
    except InputError as error:
        context["problem"] = str(error)
    return render(request, "tariffs/tariff.html", context)
