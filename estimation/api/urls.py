from django.urls import path
from drf_spectacular.views import SpectacularAPIView
from rest_framework.routers import SimpleRouter

from estimation.api.tariffs import TariffViewSet

router = SimpleRouter(use_regex_path=False)
router.register("tariffs", TariffViewSet, "api-tariff")

urlpatterns = [path("schema/", SpectacularAPIView.as_view(), name="api-schema"), *router.urls]
