from typing import Any

from django import forms

from estimation.engine.options import Option
from estimation.engine.registry import Estimator
from surveys.errors import InputError
from surveys.quality import CHECKS


def option_field(option: Option) -> forms.Field:
    shared: dict[str, Any] = {
        "label": option.label,
        "help_text": option.help,
        "initial": option.default,
        "required": False,
    }
    choices = [(choice, choice) for choice in option.choices]
    if option.kind == "flag":
        return forms.BooleanField(**shared)
    if option.kind == "choice":
        return forms.ChoiceField(choices=choices if option.default else [("", "Default"), *choices], **shared)
    if choices:
        return forms.MultipleChoiceField(choices=choices, widget=forms.CheckboxSelectMultiple, **shared)
    return forms.CharField(widget=forms.Textarea({"rows": 5}) if option.kind == "document" else None, **shared)


class AnalysisForm(forms.Form):
    """Built from the registry, so a new estimator or option needs nothing here."""

    def __init__(self, estimator: Estimator, tables: set[str], *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.estimator = estimator
        self.fields.update({option.name: option_field(option) for option in estimator.options})
        self.fields["exclude"] = forms.MultipleChoiceField(
            label="Leave out people who",
            choices=[
                (name, f"{check.label} ({name})")
                for name, check in CHECKS.items()
                if check.table in {"person", *tables}
            ],
            widget=forms.CheckboxSelectMultiple,
            required=False,
        )

    def folded(self) -> list[forms.BoundField]:
        return [self[option.name] for option in self.estimator.options if option.advanced]

    def unfolded(self) -> list[forms.BoundField]:
        return [field for field in self if field not in self.folded()]

    def clean(self) -> dict[str, Any]:
        options = {}
        for option in self.estimator.options:
            try:
                options[option.name] = option.clean(self.cleaned_data.get(option.name))
            except InputError as error:
                self.add_error(option.name, str(error).replace(option.flag, "This"))
        return {"options": options, "exclude": self.cleaned_data.get("exclude", [])}


class PublishForm(forms.Form):
    title = forms.CharField(max_length=200)
    slug = forms.SlugField(
        label="Short name", max_length=50, help_text="For its address and the API. It can't be changed."
    )
    description = forms.CharField(required=False, widget=forms.Textarea({"rows": 3}))
