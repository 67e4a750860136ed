"""A study's answers as tables, whether collected here or uploaded."""

import itertools
from collections.abc import Iterator, Sequence
from typing import Any
from urllib.parse import unquote

import pandas as pd
from django.db import transaction
from django.db.models import Q, QuerySet
from django.utils.crypto import salted_hmac

from surveys.errors import InputError, listed
from surveys.fieldwork.models import Answer, Respondent, respondent_label, respondent_number
from surveys.fieldwork.tasks import FEEDBACK, PERSON
from surveys.studies.models import Study, Upload
from surveys.tables.answers import Answers, as_frame, unknown_state_notes
from surveys.tables.layouts import LAYOUTS
from surveys.tables.reading import read_table


def study_answers(study: Study, pilot: bool = False) -> Answers:
    """Never previews; and the pilot's answers only by themselves, when asked for."""
    if pilot:
        return collected_answers(study, Respondent.Kind.PILOT)
    uploads = [Answers.unpack(study.instrument, bytes(upload.packed)) for upload in study.uploads.all()]
    return Answers.join(study.instrument, [collected_answers(study), *uploads])


def answers_of(study: Study, label: str) -> Answers:
    """One person's."""
    if number := respondent_number(label):
        mine = study.respondents.filter(Q(pk=number) | Q(first=number))
        if mine.exists():
            return _collected(study, mine)
    uploads = (Answers.unpack(study.instrument, bytes(upload.packed)) for upload in study.uploads.all())
    return Answers.join(study.instrument, [one.keep(lambda _, frame: frame["respondent"] == label) for one in uploads])


def study_modes(study: Study) -> list[str]:
    live = study.respondents.filter(kind=Respondent.Kind.LIVE)
    ways = {
        Study.Mode.ONLINE.value: live.filter(interviewer=None),
        study.recruiting.interview_mode: live.exclude(interviewer=None),
    }
    return sorted(
        {*study.uploads.values_list("mode", flat=True), *(mode for mode, people in ways.items() if people.exists())}
    )


def collected_answers(study: Study, kind: str = Respondent.Kind.LIVE) -> Answers:
    return _collected(study, study.respondents.filter(kind=kind))


def _sittings(study: Study, respondents: QuerySet[Respondent]) -> pd.DataFrame:
    """A row for each sitting, by its key: who it was, and what they said of themselves."""
    has_waves, has_languages = len(study.questionnaire.waves) > 1, len(study.wording.languages) > 1
    rows: dict[int, dict[str, Any]] = {}
    firsts = {}
    for pk, first, wave, outcome, language, panel_id, interviewer in respondents.values_list(
        "pk", "first", "wave", "outcome", "language", "panel_id", "interviewer__username"
    ):
        about = {
            "wave": has_waves and str(wave),
            "sample": wave > 1 and ("warm" if first else "cold"),
            "language": has_languages and language,
            "interviewer": interviewer,
        }
        # Enough to see that an id was used twice, without putting it in every table and snapshot.
        about["panel_id"] = panel_id and salted_hmac(f"panel {study.pk}", unquote(panel_id)).hexdigest()[:16]
        rows[pk] = {"respondent": respondent_label(first or pk), "outcome": outcome or "unfinished"} | {
            name: value for name, value in about.items() if value
        }
        firsts[pk] = first
    for pk, found in (
        Answer.objects.filter(respondent__in=respondents, table=PERSON)
        .order_by("step")
        .values_list("respondent", "rows")
        .iterator(5000)
    ):
        rows.get(pk, {}).update(found[0])
    whole = [rows.get(firsts[pk], {}) | row for pk, row in rows.items()]  # with what a later wave didn't ask again
    return _frame(whole, ["respondent"]).set_axis(list(rows))


def _collected(study: Study, respondents: QuerySet[Respondent]) -> Answers:
    sittings, tables = _sittings(study, respondents), {}
    stored = Answer.objects.filter(respondent__in=respondents).order_by("respondent", "step")
    marks = {
        (pk, row["state"]): float(row["flagged"])
        for pk, found in stored.filter(table=FEEDBACK).values_list("respondent", "rows")
        for row in found
    }
    for table, layout in LAYOUTS.items():
        found = stored.filter(table=table).values_list("respondent", "rows").iterator(5000)
        # A piece at a time, since dictionaries take many times the memory of columns.
        pieces = [
            _frame([row | {"sitting": pk} for pk, rows in piece for row in rows], layout.required[1:])
            for piece in _in_pieces(found)
        ]
        if (
            not pieces
            or (frame := pd.concat(pieces, ignore_index=True).loc[lambda f: f["sitting"].isin(sittings.index)]).empty
        ):
            continue
        if table == "tto" and marks:
            frame["flagged"] = pd.Series(
                [marks.get(key) for key in zip(frame["sitting"], frame["state"], strict=True)], frame.index, dtype=float
            ).where(frame["kind"] == "main")
        who = sittings.loc[frame.pop("sitting").astype(int)].reset_index(drop=True).dropna(axis=1, how="all")
        tables[table] = pd.concat(
            [who[["respondent"]], frame.reset_index(drop=True), who.drop(columns="respondent")], axis=1
        )
    return Answers(study.instrument, tables)


def _in_pieces(rows: Iterator[Any]) -> Iterator[list[Any]]:
    while piece := list(itertools.islice(rows, 20_000)):
        yield piece


def _frame(rows: list[dict[str, Any]], first_columns: Sequence[str]) -> pd.DataFrame:
    columns = dict.fromkeys([*first_columns, *sorted(set().union(*rows))])
    return as_frame({column: [row.get(column) for row in rows] for column in columns})


def characteristics(study: Study, answers: Answers) -> pd.DataFrame:
    """What groups of people can be compared on, for those with no valuation answers too. No free text, and no ids."""
    sittings = _sittings(study, study.respondents.filter(kind=Respondent.Kind.LIVE, outcome__in=["", "complete"]))
    people = pd.concat([answers.people(), sittings.set_index("respondent")]).groupby(level=0).first()
    free_text = [question.name for question in study.questionnaire.questions if question.kind == "text"]
    people = people.drop(columns=["panel_id", "wave", "sample", "interviewer", "weight", *free_text], errors="ignore")
    return people[
        [name for name, cells in people.items() if pd.api.types.is_numeric_dtype(cells) or cells.nunique() <= 12]
    ]


def upload_answers(*, study: Study, table: str, content: bytes, filename: str, mode: str) -> Upload:
    """All or nothing. Raises InputError for a file with faults, or with answers that the study already holds."""
    frame, notes = read_table(table, content, filename, study.instrument)
    answers = Answers(study.instrument, {table: frame})
    digest, packed = answers.digest(), answers.pack()
    with transaction.atomic():
        study.lock()
        for earlier in study.uploads.filter(rows__has_key=table):
            if earlier.digest == digest:
                raise InputError(f"These answers are already in the study, from {earlier}. Nothing was added.")
            held = Answers.unpack(study.instrument, bytes(earlier.packed)).tables[table]
            if shared := sorted({respondent for respondent, _ in _waves(frame) & _waves(held)}):
                raise InputError(
                    f"{earlier} already holds {LAYOUTS[table].label.lower()} answers from respondent "
                    f"{listed(shared, 3)}. Remove that upload first, or give these rows other ids or another wave."
                )
        return Upload.objects.create(
            study=study,
            filename=filename[:255],
            mode=mode,
            digest=digest,
            packed=packed,
            rows={table: len(frame)},
            columns=list(frame.dropna(axis=1, how="all")),
            respondents=frame["respondent"].nunique(),
            notes=notes + unknown_state_notes(answers),
        )


def _waves(frame: pd.DataFrame) -> set[tuple[str, str]]:
    waves = frame["wave"].fillna("1") if "wave" in frame else ["1"] * len(frame)
    return set(zip(frame["respondent"], waves, strict=True))
