"""The rank-ordered logit."""

from estimation.engine.likelihoods.base import Likelihood
from estimation.engine.likelihoods.rankings import Rankings, RankLogit
from estimation.engine.likelihoods.ties import TIE_RULES
from estimation.engine.options import DROP_DEAD, Option
from estimation.engine.registry import estimator
from estimation.engine.sample import Sample
from estimation.engine.selection import ranking_ids
from estimation.engine.terms import Array

TIES = Option("ties", "choice", "Ties", "exact sums over the orders of tied cards.", "exact", tuple(TIE_RULES))


def rankings(sample: Sample, ties: str) -> tuple[Rankings, Array]:
    """The rankings, and the matrix whose product with the decrements is each card's utility."""
    frame = sample.answers.tables["rank"]
    who = sample.who(frame)
    index, x = sample.code(frame["state"], who)
    return Rankings.of(who, ranking_ids(frame).to_numpy(), index, frame["rank"].to_numpy(), ties), -x


@estimator("rank-logit", "Ranking, logit", TIES, DROP_DEAD, tables=("rank",))
def rank_logit(sample: Sample) -> Likelihood:
    """Rank-ordered logit: the best card is chosen from all of them, the next from the rest, and so on."""
    return RankLogit(sample.parameters(), *rankings(sample, sample.options["ties"]), len(sample.respondents))
