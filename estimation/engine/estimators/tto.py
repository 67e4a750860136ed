"""Models of time trade-off values."""

from estimation.engine.likelihoods.base import Likelihood
from estimation.engine.likelihoods.cells import Cells
from estimation.engine.likelihoods.panel_normal import PanelNormal
from estimation.engine.registry import estimator
from estimation.engine.sample import Sample
from estimation.engine.terms import Array


def losses(sample: Sample) -> tuple[Cells, Array, Array]:
    """The distinct answers, with the terms and 1 − value of each."""
    frame = sample.answers.tables["tto"]
    who, loss = sample.who(frame), 1 - frame["value"].to_numpy()
    index, x = sample.code(frame["state"], who)
    cells = Cells.of(who, len(sample.respondents), index, loss)
    return cells, x[index[cells.example]], loss[cells.example]


@estimator("tto-re", "TTO, random effects", tables=("tto",), own_anchor="native")
def random_effects(sample: Sample) -> Likelihood:
    """Regression of 1 − value on the terms with a normal intercept for each respondent, by maximum likelihood."""
    return PanelNormal(sample.parameters(), *losses(sample))
