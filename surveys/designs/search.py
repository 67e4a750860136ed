"""A whole design, from its settings."""

import numpy as np

from surveys.designs.blocks import Design
from surveys.designs.pairs import pair_blocks
from surveys.designs.settings import DesignSettings
from surveys.designs.states import Progress, mixed_rankings, state_blocks
from surveys.instruments import Instrument
from surveys.threads import one_blas_thread


def generate(
    instrument: Instrument, settings: DesignSettings, progress: Progress = lambda share, message: None
) -> Design:
    """The same settings, which hold the seed, give the same design."""
    for_states, for_pairs = np.random.default_rng(settings.seed).spawn(2)
    if instrument.members:
        return Design(rankings=mixed_rankings(instrument, settings, for_states, progress))
    with one_blas_thread():
        states = state_blocks(instrument, settings, for_states, progress)
        pairs = pair_blocks(instrument, settings, for_pairs, progress)
    if settings.match_blocks:  # both in order of severity, so that a person's two tasks cover like ground
        states.sort(key=lambda block: instrument.level_matrix(block).mean())
        pairs.sort(key=lambda block: instrument.level_matrix([s for pair in block for s in (pair.a, pair.b)]).mean())
    return Design(states=states, pairs=pairs, matched=settings.match_blocks)
