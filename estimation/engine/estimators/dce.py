"""Models of paired choices."""

import numpy as np

from estimation.engine.likelihoods.base import Likelihood
from estimation.engine.likelihoods.cells import CellLikelihood, Cells
from estimation.engine.likelihoods.kernels import logit
from estimation.engine.options import DROP_DEAD
from estimation.engine.registry import estimator
from estimation.engine.sample import Sample
from estimation.engine.terms import Array


def margins(sample: Sample) -> tuple[Cells, Array]:
    """The distinct choices, with the rejected state's terms less the chosen one's."""
    frame = sample.answers.tables["dce"]
    who, chose_a = sample.who(frame), (frame["choice"] == "A").to_numpy()
    index, x = sample.code(np.concatenate([frame["state_a"], frame["state_b"]]), np.tile(who, 2))
    a, b = np.split(index, 2)
    chosen, rejected = np.where(chose_a, a, b), np.where(chose_a, b, a)
    cells = Cells.of(who, len(sample.respondents), chosen, rejected)
    return cells, x[rejected[cells.example]] - x[chosen[cells.example]]


@estimator("dce-logit", "Paired choice, logit", DROP_DEAD, tables=("dce",))
def conditional_logit(sample: Sample) -> Likelihood:
    """Conditional logit on the difference between the two states, with no constant for the side."""
    cells, x = margins(sample)
    return CellLikelihood(sample.parameters(), cells, [x], logit)
