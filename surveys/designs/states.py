"""Choosing states to value one at a time, and dealing them into blocks."""

import itertools
from collections import Counter
from collections.abc import Callable
from typing import Any

import numpy as np

from surveys.designs.blocks import balance
from surveys.designs.settings import DesignSettings
from surveys.designs.space import Levels, Space
from surveys.errors import InputError
from surveys.instruments import DEAD, Instrument

Progress = Callable[[float | None, str], None]
_PASSES = 4
_PARTNERS = 16  # swaps tried for each level of each state
_PENALTY = 1000.0  # of a repeated or forbidden state, against the log determinant


def choose_states(space: Space, count: int, taken: list[str], rng: np.random.Generator, progress: Progress) -> Levels:
    """D-efficient for the levels and a constant. Each level is used equally often, since levels only change places."""
    instrument, shape = space.instrument, space.shape
    forbidden = {instrument.levels(state) for state in [instrument.best, *taken]} - {None}
    if count > instrument.size - len(forbidden):
        raise InputError(f"{instrument.name} has only {instrument.size - len(forbidden)} states to choose from.")
    levels = np.column_stack([rng.permutation(np.resize(rng.permutation(top), count)) + 1 for top in shape])

    def rows(of: Levels) -> Levels:
        return np.concatenate([instrument.dummies(of), np.ones((*of.shape[:-1], 1))], axis=-1)

    def faults(of: Levels, others: set[Any]) -> Levels:
        return ~space.allowed(of) | [state in others for state in map(tuple, of.tolist())]

    for number, at in itertools.product(range(_PASSES), range(count)):
        progress((number * count + at) / (_PASSES * count), "Choosing states")
        for dimension in range(len(shape)):
            x, partners = rows(levels), rng.permutation(count)[:_PARTNERS]
            mine, theirs = np.tile(levels[at], (len(partners), 1)), levels[partners]
            mine[:, dimension], theirs[:, dimension] = levels[partners, dimension], levels[at, dimension]
            # The determinant lemma, for two rows in and two out.
            changed = np.stack(
                [rows(mine), rows(theirs), np.broadcast_to(x[at], x[partners].shape), x[partners]], axis=1
            )
            inner = changed @ np.linalg.inv(x.T @ x + 1e-3 * np.eye(x.shape[1])) @ changed.swapaxes(1, 2)
            gain = np.linalg.slogdet(np.diag([1.0, 1, -1, -1]) + inner)[1]
            held = set(map(tuple, np.delete(levels, at, axis=0).tolist())) | forbidden
            spoils = faults(mine, held) | faults(theirs, held) | (mine == theirs).all(axis=1) | (partners == at)
            gain += _PENALTY * (faults(levels[[at]], held)[0] - 2.0 * spoils)
            if gain[best := gain.argmax()] > 1e-9:
                levels[at], levels[partners[best]] = mine[best], theirs[best]
    return _mended(space, levels, forbidden, rng)


def _mended(space: Space, levels: Levels, forbidden: set[tuple[int, ...] | None], rng: np.random.Generator) -> Levels:
    """Where exact balance can't be had without a repeated or forbidden state, balance gives way."""
    seen = set(forbidden)
    for at, state in enumerate(levels):
        if tuple(state) in seen or not space.allowed(state):
            drawn = space.draw(rng, 5000)
            free = [other for other in drawn[space.allowed(drawn)] if tuple(other) not in seen]
            if not free:
                raise InputError("Too few states are left once the implausible ones are excluded. Ask for fewer.")
            levels[at] = free[int(np.abs(np.array(free) - state).sum(axis=1).argmin())]
        seen.add(tuple(levels[at]))
    return levels


def state_blocks(
    instrument: Instrument, settings: DesignSettings, rng: np.random.Generator, progress: Progress
) -> list[list[str]]:
    common = [
        instrument.showable(instrument.worst or state if state == "worst" else state)
        for state in settings.common_states
    ]
    if DEAD in common:
        raise InputError("Dead can't be traded off. Add it to the ranking as an extra card.")
    if not settings.states:
        return [common] if common else []
    space, count, blocks = Space(instrument, settings.excluded), settings.states, settings.state_blocks
    each = settings.states_a_block or -(-count // blocks)
    if each > count or blocks > count * 20:
        raise InputError(f"{count} states are too few for {blocks} blocks of {each}. Ask for more, or smaller blocks.")
    if each * blocks < count:
        raise InputError(
            f"{blocks} blocks of {each} don't suit {count} states. Blocks × states in a block must be at least {count}."
        )
    steps = 1 + np.eye(len(space.shape), dtype=int)
    mild = [instrument.code(levels) for levels in steps[space.allowed(steps)]] if settings.mild_states else []
    levels = choose_states(space, count, common + mild, rng, progress)
    levels = levels[np.argsort(space.severity(levels), kind="stable")]
    # Each round deals every state once, a stratum of severity at a time, so every block runs from mild to severe.
    dealt: list[list[str]] = []
    a_round = -(-count // each) if settings.states_a_block else blocks
    while len(dealt) < blocks:
        strata = np.arange(count) // a_round
        start = np.concatenate([rng.permutation(a_round) for _ in range(strata[-1] + 1)])[:count]
        block = balance(space.counts(levels), start, strata)
        dealt += [[instrument.code(state) for state in levels[block == number]] for number in range(a_round)]
    dealt = dealt[:blocks]
    if settings.states_a_block:
        _fill(dealt, each, rng)
    turn = itertools.cycle(mild)
    return [list(dict.fromkeys([*itertools.islice(turn, settings.mild_states), *states, *common])) for states in dealt]


def _fill(blocks: list[list[str]], each: int, rng: np.random.Generator) -> None:
    """Where the states don't divide evenly, the least used recur."""
    uses = Counter(state for block in blocks for state in block)
    for block in blocks:
        while len(block) < each:
            block.append(
                min((state for state in uses if state not in block), key=lambda state: uses[state] + rng.random())
            )
            uses[block[-1]] += 1


def mixed_rankings(
    instrument: Instrument, settings: DesignSettings, rng: np.random.Generator, progress: Progress
) -> list[list[list[str]]]:
    """A version for each three instruments, with a ranking for each two of them: their mild, moderate and worst
    states."""
    if settings.states < 2:
        raise InputError("Choose at least two states from each instrument: a mild one and a moderate one.")
    common, turns = [instrument.showable(state) for state in settings.common_states], {}
    for member in instrument.members:
        space = Space(member)
        levels = choose_states(space, settings.states, [member.code(member.shape)], rng, progress)
        states = [f"{member.slug}:{member.code(state)}" for state in levels[np.argsort(space.severity(levels))]]
        states = list(dict.fromkeys([state for state in common if state.startswith(f"{member.slug}:")] + states))
        halves = states[: len(states) // 2], states[len(states) // 2 :]
        turns[member.slug] = [*map(itertools.cycle, halves), itertools.repeat(f"{member.slug}:{member.worst}")]
    versions = itertools.cycle(itertools.combinations(turns, min(3, len(turns))))
    return [
        [
            [*instrument.vignettes, *(next(turn) for slug in two for turn in turns[slug]), DEAD]
            for two in itertools.combinations(three, 2)
        ]
        for three in itertools.islice(versions, settings.state_blocks)
    ]
