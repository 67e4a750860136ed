"""Changes to a study. Views, commands and tests all go through these."""

from django.contrib.auth.models import User
from django.db import transaction
from django.utils import timezone

from surveys.designs.simple import simple_design
from surveys.errors import InputError
from surveys.instruments import Instrument
from surveys.protocols.questionnaire import Questionnaire
from surveys.studies.models import Block, Study


def create_study(*, owner: User, slug: str, title: str, instrument: Instrument, simulated: bool = False) -> Study:
    return Study.objects.create(
        owner=owner,
        slug=slug,
        title=title,
        simulated=simulated,
        instrument_data=instrument.to_dict(),
        questionnaire_data=Questionnaire().model_dump(),
    )


@transaction.atomic
def generate_design(*, study: Study, seed: int) -> None:
    study.lock()
    if study.launched:
        raise InputError("A launched design is frozen.")
    study.blocks.all().delete()
    Block.objects.bulk_create(
        Block(study=study, pool="main", number=number, content_data=content.model_dump())
        for number, content in enumerate(simple_design(study.instrument, seed), 1)
    )


@transaction.atomic
def set_status(*, study: Study, status: str) -> None:
    study.lock()
    if status not in {Study.Status.OPEN, Study.Status.PAUSED, Study.Status.CLOSED}:
        raise InputError("A study can be opened, paused or closed.")
    if status == Study.Status.OPEN:
        study.launched = study.launched or timezone.now()
    study.status = status
    study.save(update_fields=["status", "launched"])
