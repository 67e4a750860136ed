"""One module for each family of models. Importing a module registers its estimators, in the order shown to users."""

# isort: off
from estimation.engine.estimators import tto, rank, dce

__all__ = ["dce", "rank", "tto"]
