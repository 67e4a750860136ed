from django.urls import path

from surveys.studies import views

urlpatterns = [
    path("", views.study_list, name="studies"),
    path("new/", views.new_study, name="study-new"),
    path("<slug:slug>/", views.overview, name="study"),
    path("<slug:slug>/status/", views.change_status, name="study-status"),
    path("<slug:slug>/data/", views.data, name="study-data"),
    path("<slug:slug>/data/<int:pk>/remove/", views.remove_upload, name="upload-remove"),
]
