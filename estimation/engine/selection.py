"""Choosing the rows that a model is fitted to."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from estimation.engine.covariates import raked, subgroup, with_covariates
from estimation.engine.errors import FitError
from estimation.engine.registry import Estimator
from estimation.engine.terms import Terms
from estimation.engine.tto_values import transformed, vas_as_tto
from surveys.errors import InputError, listed
from surveys.instruments import DEAD
from surveys.tables.answers import Answers, ranking_ids
from surveys.tables.layouts import LAYOUTS

_FEW_CHOSE_DEAD = 0.05  # of the people who were offered it


def usable(estimator: Estimator, answers: Answers, options: Mapping[str, Any]) -> Answers:
    """The answers that may inform a fit or its anchor: never practice or dominance tasks."""
    answers = subgroup(answers.of_kind("main"), options["where"], estimator.tables)
    if options.get("from_vas"):
        answers = vas_as_tto(answers)
    if options["drop_flagged"]:
        if "flagged" not in answers.tables.get("tto", ()):
            raise InputError("--drop-flagged needs TTO answers with a `flagged` column.")
        answers = answers.keep(
            lambda name, frame: frame["flagged"] != 1 if name == "tto" else frame["respondent"].notna()
        )
    answers = transformed(answers, options)
    if options["margins"]:
        answers = raked(answers, options["margins"], estimator.tables)
    tto = answers.tables.get("tto")
    if tto is not None and (is_dead := tto["state"] == DEAD).any():
        answers = answers.keep(lambda name, frame: ~is_dead if name == "tto" else frame["respondent"].notna())
        answers = answers.noting(f"Left out {is_dead.sum()} TTO value(s) of dead, which is 0 by definition.")
    return answers.without_states([DEAD]) if options.get("drop_dead") else answers


def for_model(estimator: Estimator, answers: Answers, options: Mapping[str, Any]) -> Answers:
    """The model's own tables, with notes on only what is left out here."""
    answers = replace(answers, notes=())
    if missing := [name for name in estimator.tables if name not in answers.tables]:
        raise InputError(
            f"{estimator.name} needs {listed(LAYOUTS[name].label.lower() for name in missing)} answers "
            f"({listed('--' + name for name in missing)}), and there are none to fit."
            + " To model the VAS scores, add --from-vas."
            * ("vas" in answers.tables and "from_vas" in options)
        )
    answers = with_covariates(answers, options["covariates"], estimator.tables)
    answers = replace(answers, tables={name: answers.tables[name] for name in estimator.tables})
    if "tto" not in answers.tables:
        _require_reference(answers, options)
        if "rank" in answers.tables:
            answers = _without_unbeaten_cards(answers, options)
    return answers.noting(*_dead_seldom_chosen(answers))


def _terms(answers: Answers, options: Mapping[str, Any]) -> Terms:
    return Terms.for_states(
        answers.instrument, answers.states(), options["terms"], options["add"], options["reference"]
    )


def _require_reference(answers: Answers, options: Mapping[str, Any]) -> None:
    terms = _terms(answers, options)
    if terms.kind == "states" and not any(map(terms.is_reference, answers.states())):
        raise InputError(
            f"The reference, {terms.reference}, is not among the states compared. "
            f"Name one of them with --reference: {listed(terms.own)}."
        )


def _without_unbeaten_cards(answers: Answers, options: Mapping[str, Any]) -> Answers:
    """A card with its own term that no other ever beats has no finite estimate."""
    terms = _terms(answers, options)
    while True:
        frame = answers.tables["rank"]
        ranking = ranking_ids(frame)
        first = frame["rank"] == frame["rank"].groupby(ranking).transform("min")
        if options.get("ties") != "exact":  # other rules read a tie as evidence that two cards are alike
            first &= first.groupby(ranking).transform("sum") == 1
        unbeaten = frame["state"][first].unique()
        unbeaten = sorted(set(unbeaten) - set(frame["state"][~first].unique()))
        if (terms.kind == "states" or "constant" in terms.added) and any(map(terms.is_reference, unbeaten)):
            remedy = "Name another with --reference" if terms.kind == "states" else "Leave out the constant"
            raise FitError(
                f"Everyone ranked the reference, {terms.reference}, first, so every other state is infinitely far "
                f"below it. {remedy}."
            )
        if not (dropped := [state for state in unbeaten if state in terms.own]):
            return answers
        answers = answers.without_states(dropped)
        if "rank" not in answers.tables:
            raise FitError(f"No ranking puts {listed(dropped)} below another card, so there is nothing to estimate.")
        answers = answers.noting(f"Left out {listed(dropped)}: always ranked first, so it has no finite estimate.")


def _dead_seldom_chosen(answers: Answers) -> list[str]:
    offered, chosen = set(), set()
    if (rank := answers.tables.get("rank")) is not None and (is_dead := rank["state"] == DEAD).any():
        not_last = rank["rank"] < rank["rank"].groupby(ranking_ids(rank)).transform("max")
        offered |= set(rank["respondent"][is_dead])
        chosen |= set(rank["respondent"][is_dead & not_last])
    if (dce := answers.tables.get("dce")) is not None:
        for side in "AB":
            is_dead = dce[f"state_{side.lower()}"] == DEAD
            offered |= set(dce["respondent"][is_dead])
            chosen |= set(dce["respondent"][is_dead & (dce["choice"] == side)])
    if not offered or len(chosen) >= max(10, _FEW_CHOSE_DEAD * len(offered)):
        return []
    return [
        f"Only {len(chosen)} of {len(offered)} people ever preferred dead to a state, so dead's place on the scale "
        "rests on few answers. Compare with another anchor."
    ]
