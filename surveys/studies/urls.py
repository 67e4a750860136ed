from django.urls import include, path

from surveys.studies.views import data, design, monitor, setup, studies

_OF_A_STUDY = [
    path("", monitor.overview, name="study"),
    path("study.yaml", studies.save_study, name="study-save"),
    path("clone/", studies.clone_study, name="study-clone"),
    path("setup/", setup.setup, name="study-setup"),
    path("setup/general/", setup.general, name="setup-general"),
    path("setup/sections/new/", setup.section, name="setup-section-new"),
    path("setup/sections/<int:number>/", setup.section, name="setup-section"),
    path("setup/sections/<int:number>/move/", setup.move_section, name="setup-section-move"),
    path("preview/", setup.start_preview, name="study-preview"),
    path("status/", setup.change_status, name="study-status"),
    path("design/", design.design, name="study-design"),
    path("design/settings/", design.design_settings, name="design-settings"),
    path("design/import/", design.import_design, name="design-import"),
    path("design/<slug:part>.csv", design.export_design, name="design-export"),
    path("data/", data.data, name="study-data"),
    path("data/<int:pk>/remove/", data.remove_upload, name="upload-remove"),
]

urlpatterns = [
    path("", studies.study_list, name="studies"),
    path("new/", studies.new_study, name="study-new"),
    path("load/", studies.load_study, name="study-load"),
    path("<slug:slug>/", include(_OF_A_STUDY)),
]
