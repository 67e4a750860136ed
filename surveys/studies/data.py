"""A study's answers as tables, whether collected here or uploaded."""

from collections import defaultdict
from typing import Any

import pandas as pd
from django.db import transaction

from surveys.errors import InputError, listed
from surveys.fieldwork.models import Answer, Respondent, respondent_label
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


def study_modes(study: Study) -> list[str]:
    modes = set(study.uploads.values_list("mode", flat=True))
    return sorted(modes | ({Study.Mode.ONLINE.value} if study.respondents.filter(kind="live").exists() else set()))


def collected_answers(study: Study, kind: str = Respondent.Kind.LIVE) -> Answers:
    respondents, has_waves = study.respondents.filter(kind=kind), len(study.questionnaire.waves) > 1
    sittings: dict[int, dict[str, Any]] = {}
    for pk, first, wave in respondents.values_list("pk", "first", "wave"):
        sample = {"sample": "warm" if first else "cold"} if wave > 1 else {}
        sittings[pk] = {"respondent": respondent_label(first or pk)} | (
            {"wave": str(wave)} | sample if has_waves else {}
        )
    rows: dict[str, list[tuple[int, dict[str, Any]]]] = defaultdict(list)
    marks: dict[tuple[int, str], bool] = {}
    stored = Answer.objects.filter(respondent__in=respondents).order_by("respondent", "step")
    for pk, table, found in stored.values_list("respondent", "table", "rows").iterator(5000):
        if pk not in sittings:  # entered in the last moment
            continue
        if table == PERSON:
            sittings[pk] |= found[0]
        elif table == FEEDBACK:
            marks |= {(pk, row["state"]): row["flagged"] for row in found}
        else:
            rows[table] += [(pk, row) for row in found]
    for pk, first in respondents.filter(first__isnull=False, pk__lte=max(sittings, default=0)).values_list(
        "pk", "first"
    ):
        sittings[pk] = sittings.get(first, {}) | sittings[pk]  # what a later wave didn't ask again
    for pk, row in rows.get("tto", []):
        if (pk, row["state"]) in marks and row["kind"] == "main":
            row["flagged"] = marks[pk, row["state"]]
    return Answers(
        study.instrument,
        {table: _frame(table, [sittings[pk] | row for pk, row in found]) for table, found in rows.items()},
    )


def _frame(table: str, rows: list[dict[str, Any]]) -> pd.DataFrame:
    columns = dict.fromkeys([*LAYOUTS[table].required, *sorted(set().union(*rows))])
    return as_frame({column: [row.get(column) for row in rows] for column in columns})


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
            if shared := sorted({respondent for respondent, _ in _sittings(frame) & _sittings(held)}):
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


def _sittings(frame: pd.DataFrame) -> set[tuple[str, str]]:
    waves = frame["wave"].fillna("1") if "wave" in frame else ["1"] * len(frame)
    return set(zip(frame["respondent"], waves, strict=True))
