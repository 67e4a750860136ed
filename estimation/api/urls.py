from django.urls import path
from drf_spectacular.views import SpectacularAPIView
from rest_framework.routers import SimpleRouter

from estimation.api.analyses import AnalysisViewSet, ModelList
from estimation.api.tariffs import TariffViewSet

router = SimpleRouter(use_regex_path=False)
router.register("tariffs", TariffViewSet, "api-tariff")
router.register("studies/<slug:study>/analyses", AnalysisViewSet, "api-analysis")

urlpatterns = [
    path("models/", ModelList.as_view(), name="api-models"),
    path("schema/", SpectacularAPIView.as_view(), name="api-schema"),
    *router.urls,
]
