"""Building and launching a study. Views, commands and tests all go through these."""

from django.contrib.auth.models import User
from django.db import IntegrityError, transaction
from django.utils import timezone

from surveys.designs.files import read_design
from surveys.designs.identification import design_faults
from surveys.designs.settings import DesignSettings
from surveys.errors import InputError
from surveys.protocols.questionnaire import Questionnaire
from surveys.protocols.study_file import StudyFile, check_cards
from surveys.runs.models import Run
from surveys.runs.tasks import wake
from surveys.studies.models import DesignSearch, Study

_RESERVED_SLUGS = {"new", "load"}


@transaction.atomic
def create_study(*, owner: User, slug: str, described: StudyFile, simulated: bool = False) -> Study:
    """With the design that is described, or else a search for one."""
    taken = InputError(f"The short name {slug} is taken. Choose another.")
    if slug in _RESERVED_SLUGS:
        raise taken
    try:
        with transaction.atomic():
            study = Study.objects.create(
                owner=owner,
                slug=slug,
                title=described.title,
                simulated=simulated,
                preset=described.preset,
                instrument_data=described.instrument.to_dict(),
                **{f"{name}_data": getattr(described, name).model_dump() for name in StudyFile.SETTINGS},
            )
    except IntegrityError:
        raise taken from None
    if described.design.pools():
        study.set_design(described.design)
    else:
        search_design(study=study, settings=study.design_settings)
    return study


def describe(study: Study) -> StudyFile:
    parts = {name: getattr(study, name) for name in ("title", "preset", "instrument", *StudyFile.SETTINGS)}
    return StudyFile(**parts)


@transaction.atomic
def set_questionnaire(*, study: Study, questionnaire: Questionnaire) -> None:
    study.lock_to_edit()
    study.store(questionnaire=check_cards(questionnaire, study.instrument))


def _cancel_searches(study: Study) -> None:
    study.searches.filter(status__in=Run.ACTIVE).update(status=Run.Status.CANCELLED)


@transaction.atomic
def search_design(*, study: Study, settings: DesignSettings) -> DesignSearch:
    study.lock_to_edit()
    study.store(design_settings=settings)
    _cancel_searches(study)
    search = study.searches.create(settings_data=settings.model_dump())
    wake(search)
    return search


@transaction.atomic
def import_design(*, study: Study, part: str, content: bytes, filename: str) -> int:
    """Replaces the states, the rankings or the pairs, and returns the number of blocks."""
    blocks = read_design(part, content, filename, study.instrument)
    study.lock_to_edit()
    _cancel_searches(study)
    study.set_design(study.design.changed(**{part: blocks}))
    return len(blocks)


def launch_faults(study: Study) -> list[str]:
    if study.searches.filter(status__in=Run.ACTIVE).exists():
        return ["The design is still being searched for."]
    return design_faults(study.instrument, study.questionnaire, study.design, study.design_settings.planned_terms)


def next_statuses(study: Study) -> list[str]:
    allowed = ["open", "paused", "closed"] if study.launched else ["draft", "pilot", "open"]
    return [status for status in allowed if status != study.status]


@transaction.atomic
def set_status(*, study: Study, status: str) -> None:
    study.lock()
    if status == study.status:
        return
    if status not in next_statuses(study):
        raise InputError(f"A study that is {study.status} can't become {status or 'that'}.")
    if not study.launched and status != Study.Status.DRAFT and (faults := launch_faults(study)):
        raise InputError("\n".join(["The study can't start yet.", *faults]))
    if status == Study.Status.OPEN:
        study.launched = study.launched or timezone.now()
    study.status = status
    study.save(update_fields=["status", "launched"])
