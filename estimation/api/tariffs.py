"""The tariff routes."""

from collections.abc import Iterator
from typing import Any

from django.http import HttpResponseBase, StreamingHttpResponse
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers, viewsets
from rest_framework.decorators import action
from rest_framework.renderers import BaseRenderer, JSONRenderer
from rest_framework.request import Request
from rest_framework.response import Response

from estimation.api.errors import ErrorSerializer
from estimation.api.paging import ValuePages
from estimation.tariffs.models import AllStates, Tariff
from surveys.tables.writing import csv_lines

_COLUMNS = ["state", "value", "se"]


class TariffSerializer(serializers.ModelSerializer[Tariff]):
    instrument = serializers.CharField(source="instrument_slug")
    mode = serializers.CharField(help_text="How the answers were collected.")

    class Meta:
        model = Tariff
        fields = ["slug", "title", "instrument", "description", "mode", "simulated", "published", "provenance"]


class ValueSerializer(serializers.Serializer[Any]):
    state = serializers.CharField()
    value = serializers.FloatField(help_text="1 is full health and 0 is dead.")
    se = serializers.FloatField(help_text="Standard error, clustered by respondent.")


class StatesSerializer(serializers.Serializer[Any]):
    states = serializers.ListField(child=serializers.CharField(), max_length=100_000)


class ScoresSerializer(serializers.Serializer[Any]):
    results = ValueSerializer(many=True)


class CsvRenderer(BaseRenderer):
    """Lets a client ask for CSV. The view streams it."""

    media_type = "text/csv"
    format = "csv"


class TariffViewSet(viewsets.ReadOnlyModelViewSet[Tariff]):
    queryset = Tariff.objects.all()
    serializer_class = TariffSerializer
    lookup_field = "slug"

    @extend_schema(
        parameters=[OpenApiParameter("states", description="Separated by commas. The default is every state.")],
        responses={200: ValueSerializer(many=True), 400: ErrorSerializer, 404: ErrorSerializer},
    )
    @action(detail=True, pagination_class=ValuePages, renderer_classes=[JSONRenderer, CsvRenderer])
    def values(self, request: Request, slug: str) -> HttpResponseBase:
        """The value of each state."""
        values = self.get_object().value_set
        asked = [state for state in request.query_params.get("states", "").split(",") if state.strip()]
        states: Any = values.score(asked, intervals=False)["state"].tolist() if asked else AllStates(values)
        if request.accepted_renderer.format != "csv":
            page = self.paginate_queryset(states) or []
            return self.get_paginated_response(values.score(page, intervals=False).to_dict("records"))

        def rows() -> Iterator[tuple[object, ...]]:
            for begin in range(0, len(states), 5000):
                yield from values.score(states[begin : begin + 5000], intervals=False).itertuples(index=False)

        headers = {"Content-Disposition": f'attachment; filename="{slug}.csv"'}
        return StreamingHttpResponse(
            csv_lines(_COLUMNS, rows()), content_type="text/csv; charset=utf-8", headers=headers
        )

    @extend_schema(
        request=StatesSerializer, responses={200: ScoresSerializer, 400: ErrorSerializer, 404: ErrorSerializer}
    )
    @action(detail=True, methods=["post"])
    def score(self, request: Request, slug: str) -> Response:
        """Values for a list of states, in the same order."""
        asked = StatesSerializer(data=request.data)
        asked.is_valid(raise_exception=True)
        scored = self.get_object().value_set.score(asked.validated_data["states"], intervals=False)
        return Response({"results": scored.to_dict("records")})
