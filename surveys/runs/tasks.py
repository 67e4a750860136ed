"""Waking a Celery worker."""

import logging
from typing import Any

from celery import current_app, shared_task
from django.apps import apps
from django.conf import settings
from django.db import transaction
from kombu.exceptions import OperationalError

from surveys.errors import InputError
from surveys.runs.models import Run
from surveys.runs.worker import perform, repeatedly, sweep, waiting

logger = logging.getLogger(__name__)
QUEUES = ("short", "slow")
MOST_WAITING = 100
_MOST_REMINDERS = 50


@shared_task
def perform_run(label: str, pk: int) -> None:
    perform(apps.get_model(label), pk)


def sweep_forever() -> None:
    """The scheduler. It sweeps by itself, and not through the queue, so it works while Redis is down or workers are
    busy."""
    repeatedly(_sweep_and_remind)


def _sweep_and_remind() -> float:
    sweep()
    (settings.DATA_DIR / "swept").touch()  # for a health check
    for slow in (False, True):
        # A call is lost if Redis was down or flushed; a second one does no harm.
        for model, pk in waiting(slow=slow)[:_MOST_REMINDERS]:
            if settings.REDIS_URL and not _send(model, pk, slow):
                break
    return settings.RUN_STALE_SECONDS / 4


def check_room(runs: Any) -> None:
    """`runs` are one study's runs of one kind."""
    if runs.filter(status__in=Run.ACTIVE).count() >= MOST_WAITING:
        raise InputError(f"This study has {MOST_WAITING} such runs waiting. Let some finish, or cancel them.")


def wake(run: Run) -> None:
    """The embedded worker looks for runs by itself, so without Redis there is nothing to do."""
    if settings.REDIS_URL:
        transaction.on_commit(lambda: _send(type(run), run.pk, run.slow))


def _send(model: type[Run], pk: int, slow: bool) -> bool:
    try:
        with current_app.connection_for_write(transport_options={"max_retries": 0}) as broker:
            perform_run.apply_async([model._meta.label, pk], queue=QUEUES[slow], retry=False, connection=broker)
    except OperationalError as error:
        logger.warning("Redis is unavailable, so the run waits for the next sweep: %s", error)
        return False
    return True
