"""Waking a Celery worker."""

import logging

from celery import current_app, shared_task
from django.apps import apps
from django.conf import settings
from django.db import transaction
from kombu.exceptions import OperationalError

from surveys.runs.models import Run
from surveys.runs.worker import perform, sweep, waiting

logger = logging.getLogger(__name__)


@shared_task
def perform_run(label: str, pk: int) -> None:
    perform(apps.get_model(label), pk)


@shared_task
def sweep_runs() -> None:
    sweep()
    for model, pk in waiting():  # a call is lost if Redis was down or flushed; a second one does no harm
        _send(model, pk)


def wake(run: Run) -> None:
    """The embedded worker looks for runs by itself, so without Redis there is nothing to do."""
    if settings.REDIS_URL:
        transaction.on_commit(lambda: _send(type(run), run.pk))


def _send(model: type[Run], pk: int) -> None:
    try:
        with current_app.connection_for_write(transport_options={"max_retries": 0}) as broker:
            perform_run.apply_async([model._meta.label, pk], retry=False, connection=broker)
    except OperationalError as error:
        logger.warning("Redis is unavailable, so the run waits for the next sweep: %s", error)
