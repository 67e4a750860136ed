from django.contrib.auth import views as auth
from django.urls import include, path

from estimation.api import tokens
from surveys.studies.views import team
from valuation_site import views

urlpatterns = [
    path("", views.home, name="home"),
    path("healthz", views.healthz, name="healthz"),
    path("sign-in/", auth.LoginView.as_view(template_name="accounts/sign_in.html"), name="sign-in"),
    path("sign-out/", auth.LogoutView.as_view(), name="sign-out"),
    path("account/", tokens.token_page, name="account"),
    path("join/<slug:token>/", team.join, name="join"),
    path("s/", include("surveys.fieldwork.urls")),
    path("studies/", include("surveys.studies.urls")),
    path("studies/", include("estimation.dashboards.urls")),
    path("tariffs/", include("estimation.tariffs.urls")),
    path("api/v1/", include("estimation.api.urls")),
]
