"""Whether a design can identify the model that is planned for it."""

from collections.abc import Sequence

import numpy as np

from surveys.designs.blocks import Design
from surveys.designs.priors import Array
from surveys.errors import listed
from surveys.instruments import DEAD, FULL_HEALTH, Instrument
from surveys.protocols.questionnaire import Questionnaire, RankSection, ValuationSection


def unidentified(cross_products: Array, names: Sequence[str]) -> tuple[list[str], list[str]]:
    """The terms that never vary, and of the others those that are collinear."""
    size = np.sqrt(np.abs(np.diag(cross_products)))
    seen, labels = size > 1e-6, np.array(names, dtype=object)
    spread, axes = np.linalg.eigh((cross_products / np.outer(*[np.where(seen, size, 1)] * 2))[np.ix_(seen, seen)])
    collinear = np.abs(axes[:, spread < 1e-10]).max(axis=1, initial=0) > 1e-6
    return labels[~seen].tolist(), labels[seen][collinear].tolist()


def _columns(instrument: Instrument, states: Sequence[str], added: Sequence[str] = ()) -> tuple[Array, list[str]]:
    levels = instrument.level_matrix(states)
    own = sorted({state for state in states if state != FULL_HEALTH and not instrument.levels(state)})
    extra = {"constant": (levels > 1).any(axis=1), "N3": (levels == instrument.shape).any(axis=1)}
    added = added if instrument.shape else []
    x = np.column_stack(
        [
            instrument.dummies(levels),
            *(extra[name] for name in added),
            np.array(states)[:, None] == np.array(own, dtype=str),
        ]
    )
    return x, [*instrument.term_names, *added, *own]


def _ranked(instrument: Instrument, rankings: list[list[str]]) -> tuple[Array, list[str]]:
    states = [state for cards in rankings for state in cards]
    x, names = _columns(instrument, states)
    x = np.vstack(
        [part - part.mean(axis=0) for part in np.split(x, np.cumsum([len(cards) for cards in rankings])[:-1])]
    )
    # Without levels or full health, one state has to be the reference.
    return (x, names) if instrument.shape or FULL_HEALTH in states else (x[:, 1:], names[1:])


def _paired(instrument: Instrument, design: Design) -> tuple[Array, list[str]]:
    pairs = design.main_pairs()
    x, names = _columns(instrument, [pair.a for pair in pairs] + [pair.b for pair in pairs])
    if any(pair.years_a != pair.years_b and DEAD not in (pair.a, pair.b) for pair in pairs):
        years = np.array([pair.years_a or 0 for pair in pairs] + [pair.years_b or 0 for pair in pairs])[:, None]
        alive = [name != DEAD for name in names]
        x = np.hstack([x, years, x[:, alive] * years])
        names = [*names, "LY", *(f"{name}*LY" for name in names if name != DEAD)]
    differences = x[: len(pairs)] - x[len(pairs) :]
    return (differences, names) if instrument.shape else (differences[:, 1:], names[1:])


def design_faults(
    instrument: Instrument, questionnaire: Questionnaire, design: Design, planned: Sequence[str]
) -> list[str]:
    """Why the study can't be launched; empty if it can."""
    sections = [section for section in questionnaire.sections if isinstance(section, ValuationSection)]
    faults = [] if sections else ["The questionnaire has no valuation task."]
    if sections and 1 not in questionnaire.waves:
        faults.append("Nothing is asked in wave 1.")
    states, blocks = (
        [state for block in design.states for state in block],
        [b for pool in design.pools().values() for b in pool],
    )
    for section in sections:
        if isinstance(section, RankSection):
            rankings = [
                cards
                for block in blocks
                if block.rankings or not design.rankings
                for cards in block.to_rank(section.extra_cards)
            ]
            found = _ranked(instrument, rankings) if rankings else None
        elif section.task == "dce":
            found = _paired(instrument, design) if design.main_pairs() else None
        else:
            found = _columns(instrument, states, planned if section.task == "tto" else ()) if states else None
        if found is None:
            faults.append(
                f"{section.label}: the design has nothing for this task. Generate or import some, or remove it."
            )
            continue
        unseen, collinear = unidentified(found[0].T @ found[0], found[1])
        if unseen:
            faults.append(f"{section.label}: the design never varies {listed(unseen, 20)}.")
        if collinear:
            faults.append(f"{section.label}: the design can't tell {listed(collinear, 20)} apart.")
    return faults
