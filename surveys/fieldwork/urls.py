from django.urls import path

from surveys.fieldwork import views

urlpatterns = [
    path("<slug:slug>/<slug:token>/withdraw/", views.withdrawal, name="withdraw"),
    path("<slug:slug>/", views.entry, name="entry"),
    path("<slug:slug>/<slug:token>/", views.survey, name="survey"),
]
