"""The register of estimators. The command, the analysis form, the API and the docs all read it."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from estimation.engine.options import SHARED, Option, clean_options
from surveys.errors import InputError, listed

if TYPE_CHECKING:
    from estimation.engine.likelihoods.base import Likelihood
    from estimation.engine.sample import Sample

Builder = Callable[["Sample"], "Likelihood"]


@dataclass(frozen=True)
class Estimator:
    name: str
    title: str
    summary: str
    tables: tuple[str, ...]
    options: tuple[Option, ...]
    own_anchor: str | None  # "native" or "duration" where the model is on the QALY scale by itself
    build: Builder

    @property
    def method(self) -> str:
        """What the model's colour stands for on a plot."""
        return self.tables[0] if len(self.tables) == 1 else "hybrid"

    def clean(self, given: Mapping[str, Any]) -> dict[str, Any]:
        return clean_options(self.name, self.options, given)


ESTIMATORS: dict[str, Estimator] = {}


def estimator(
    name: str, title: str, *options: Option, tables: tuple[str, ...], own_anchor: str | None = None
) -> Callable[[Builder], Builder]:
    """Registers the function that builds a model's likelihood. Its docstring is the summary that users see."""

    def register(build: Builder) -> Builder:
        merged = {option.name: option for option in (*SHARED, *options)}
        summary = " ".join((build.__doc__ or "").split())
        ESTIMATORS[name] = Estimator(name, title, summary, tables, tuple(merged.values()), own_anchor, build)
        return build

    return register


def find_estimator(name: str) -> Estimator:
    if name not in ESTIMATORS:
        raise InputError(f"There is no model called {name!r}. Use {listed(ESTIMATORS, 30)}.")
    return ESTIMATORS[name]
