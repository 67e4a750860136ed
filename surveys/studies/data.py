"""A study's answers as tables, whether collected here or uploaded."""

from collections import defaultdict
from typing import Any

import pandas as pd
from django.db import transaction

from surveys.errors import InputError, listed
from surveys.fieldwork.models import Answer, respondent_label
from surveys.fieldwork.tasks import PERSON
from surveys.studies.models import Study, Upload
from surveys.tables.answers import Answers, as_frame, unknown_state_notes
from surveys.tables.layouts import LAYOUTS
from surveys.tables.reading import read_table


def study_answers(study: Study) -> Answers:
    uploads = [Answers.unpack(study.instrument, bytes(upload.packed)) for upload in study.uploads.all()]
    return Answers.join(study.instrument, [collected_answers(study), *uploads])


def study_modes(study: Study) -> list[str]:
    modes = set(study.uploads.values_list("mode", flat=True))
    return sorted(modes | ({Study.Mode.ONLINE.value} if study.respondents.exists() else set()))


def collected_answers(study: Study) -> Answers:
    rows: dict[str, list[dict[str, Any]]] = defaultdict(list)
    people: dict[str, dict[str, Any]] = defaultdict(dict)
    stored = Answer.objects.filter(respondent__study=study).order_by("respondent", "step")
    for respondent, table, found in stored.values_list("respondent", "table", "rows").iterator(5000):
        label = respondent_label(respondent)
        if table == PERSON:
            people[label] |= found[0]
        else:
            rows[table] += [row | {"respondent": label} for row in found]
    return Answers(study.instrument, {table: _frame(table, found, people) for table, found in rows.items()})


def _frame(table: str, rows: list[dict[str, Any]], people: dict[str, dict[str, Any]]) -> pd.DataFrame:
    rows = [people.get(row["respondent"], {}) | row for row in rows]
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
            respondents=frame["respondent"].nunique(),
            notes=notes + unknown_state_notes(answers),
        )


def _sittings(frame: pd.DataFrame) -> set[tuple[str, str]]:
    waves = frame["wave"].fillna("1") if "wave" in frame else ["1"] * len(frame)
    return set(zip(frame["respondent"], waves, strict=True))
