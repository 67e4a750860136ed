from django.urls import path

from estimation.tariffs import views

urlpatterns = [
    path("", views.tariff_list, name="tariffs"),
    path("<slug:slug>/", views.tariff_page, name="tariff"),
]
