from typing import Any

from django import forms

from surveys.errors import InputError
from surveys.instruments import builtin_names, load_instrument, parse_instrument
from surveys.studies.models import Study
from surveys.tables.layouts import LAYOUTS


class StudyForm(forms.Form):
    title = forms.CharField(max_length=200, help_text="Respondents see this.")
    slug = forms.SlugField(
        label="Short name", max_length=50, help_text="For the survey's address: letters, digits and dashes."
    )
    builtin = forms.ChoiceField(
        label="Instrument",
        choices=lambda: [(name, load_instrument(name).name) for name in builtin_names()],
        initial="eq-5d-3l",
    )
    file = forms.FileField(
        label="Or your own instrument",
        required=False,
        help_text="CSV with the columns dimension, level and text, or YAML.",
    )

    def clean_slug(self) -> str:
        slug = self.cleaned_data["slug"].lower()
        if slug == "new" or Study.objects.filter(slug=slug).exists():
            raise forms.ValidationError("That short name is taken. Choose another.")
        return slug

    def clean(self) -> dict[str, Any]:
        data = self.cleaned_data
        try:
            if file := data.get("file"):
                data["instrument"] = parse_instrument(file.read(), file.name)
            elif "builtin" in data:
                data["instrument"] = load_instrument(data["builtin"])
        except InputError as error:
            self.add_error("file", str(error))
        return data


class UploadForm(forms.Form):
    table = forms.ChoiceField(
        label="Kind of answers",
        widget=forms.RadioSelect,
        choices=[(name, f"{layout.label}: {', '.join(layout.required)}") for name, layout in LAYOUTS.items()],
    )
    file = forms.FileField(help_text="CSV, with the columns above.")
    mode = forms.ChoiceField(
        label="How they were collected",
        choices=Study.Mode.choices,
        initial=Study.Mode.UNKNOWN,
        help_text="Shown on every tariff, since unsupervised answers are often poorer.",
    )
