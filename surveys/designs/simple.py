"""A level-balanced random design."""

import numpy as np

from surveys.designs.blocks import BlockContent, Pair
from surveys.instruments import DEAD, Instrument

STATES_A_BLOCK = 4
PAIRS_A_BLOCK = 6


def simple_design(instrument: Instrument, seed: int) -> list[BlockContent]:
    if not instrument.dimensions:
        names = list(instrument.vignettes)
        return [BlockContent(states=names, rankings=[[*names, DEAD]])]
    rng, shape, worst = np.random.default_rng(seed), instrument.shape, instrument.code(instrument.shape)
    blocks = []
    for _ in range(sum(shape) - len(shape) + 2):
        levels = np.column_stack([rng.permutation(np.resize(rng.permutation(n), 60)) + 1 for n in shape])
        drawn = [s for s in dict.fromkeys(map(instrument.code, levels)) if s not in {instrument.best, worst}]
        states, a, b = [*drawn[:STATES_A_BLOCK], worst], drawn[::2], drawn[1::2]
        a = a[: len(b)]
        trade_off = ~instrument.dominates(a, b) & ~instrument.dominates(b, a)
        pairs = [Pair(a=a[at], b=b[at]) for at in np.flatnonzero(trade_off)[:PAIRS_A_BLOCK]]
        mild = instrument.code([2] + [1] * (len(shape) - 1))
        pairs.append(Pair(a=mild, b=worst, kind="dominance"))
        blocks.append(BlockContent(states=states, rankings=[[*states, DEAD]], pairs=pairs))
    return blocks
