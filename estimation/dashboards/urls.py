from django.urls import path

from estimation.dashboards import planner, views

urlpatterns = [
    path("<slug:slug>/design/sample-size/", planner.planner, name="design-planner"),
    path("<slug:slug>/analyses/<int:pk>/prior/", views.use_as_prior, name="analysis-prior"),
    path("<slug:slug>/analyses/", views.analysis_list, name="analyses"),
    path("<slug:slug>/analyses/compare/", views.comparison, name="analyses-compare"),
    path("<slug:slug>/analyses/new/", views.new_analysis, name="analysis-new"),
    path("<slug:slug>/analyses/recommended/", views.run_recommended, name="analyses-recommended"),
    path("<slug:slug>/analyses/<int:pk>/", views.analysis_page, name="analysis"),
    path("<slug:slug>/analyses/<int:pk>/publish/", views.publish_analysis, name="analysis-publish"),
]
