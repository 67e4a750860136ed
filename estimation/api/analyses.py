"""The routes that list the models, and start and poll analyses."""

from typing import Any

from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import mixins, serializers, viewsets
from rest_framework.permissions import IsAuthenticated
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from estimation.analyses.actions import start_analysis
from estimation.analyses.models import Analysis
from estimation.engine.registry import ESTIMATORS, estimators_in_order
from surveys.models import Study
from surveys.quality import CHECKS
from surveys.studies.access import researcher, study_for


class OptionSerializer(serializers.Serializer[Any]):
    name = serializers.CharField()
    kind = serializers.CharField()
    help = serializers.CharField()
    default = serializers.JSONField(allow_null=True)
    choices = serializers.ListField(child=serializers.CharField())


class EstimatorSerializer(serializers.Serializer[Any]):
    name = serializers.CharField()
    title = serializers.CharField()
    summary = serializers.CharField()
    tables = serializers.ListField(child=serializers.CharField(), help_text="The answers that it needs.")
    options = OptionSerializer(many=True)


class ModelList(APIView):
    @extend_schema(responses=EstimatorSerializer(many=True))
    def get(self, request: Request) -> Response:
        """Every model that can be fitted, with its options."""
        return Response(EstimatorSerializer(estimators_in_order(), many=True).data)


class AnalysisSerializer(serializers.ModelSerializer[Analysis]):
    model = serializers.ChoiceField(list(ESTIMATORS))
    options = serializers.DictField(default=dict, help_text="By name, as /models/ lists them.")
    exclude = serializers.ListField(
        child=serializers.ChoiceField(list(CHECKS)), default=list, help_text="Flags that leave a person out."
    )

    class Meta:
        model = Analysis
        read_only_fields = ["id", "status", "progress", "message", "created", "result"]
        fields = ["model", "options", "exclude", *read_only_fields]


class AnalysisViewSet(mixins.CreateModelMixin, viewsets.ReadOnlyModelViewSet[Analysis]):
    """Start an analysis, then poll it until its `status` is `done` or `failed`. `result` is what `valuation fit
    --json` prints."""

    serializer_class = AnalysisSerializer
    permission_classes = [IsAuthenticated]
    queryset = Analysis.objects.none()
    lookup_value_converter = "int"

    def study(self) -> Study:
        return study_for(
            researcher(self.request), self.kwargs["study"], "analyse" if self.request.method == "POST" else "view"
        )

    def get_queryset(self) -> QuerySet[Analysis]:
        return self.study().analyses.order_by("-pk")

    def perform_create(self, serializer: serializers.BaseSerializer[Analysis]) -> None:
        serializer.instance = start_analysis(
            study=self.study(), user=researcher(self.request), **serializer.validated_data
        )
