from django.urls import path

from estimation.tariffs import views

urlpatterns = [
    path("", views.tariff_list, name="tariffs"),
    path("load/", views.load, name="tariff-load"),
    path("<slug:slug>/", views.tariff_page, name="tariff"),
    path("<slug:slug>/change/", views.change, name="tariff-change"),
    path("<slug:slug>/files/<str:name>", views.download, name="tariff-file"),
]
