"""Claiming, performing and requeueing runs. Celery and the embedded worker both call `perform`."""

import logging
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from datetime import timedelta
from typing import Any

from django.apps import apps
from django.conf import settings
from django.db import DatabaseError, InterfaceError, OperationalError, close_old_connections, connection
from django.db.models import QuerySet
from django.dispatch import Signal
from django.utils import timezone

from surveys.runs.models import Progress, Run

logger = logging.getLogger(__name__)
MOST_ATTEMPTS = 3
sweeping = Signal()  # for whatever else needs tidying now and then


class _Superseded(Exception):
    """The run was cancelled, or given to another worker."""


def run_models() -> list[type[Run]]:
    return [model for model in apps.get_models() if issubclass(model, Run)]


def waiting(**conditions: bool) -> list[tuple[type[Run], int]]:
    """Oldest first."""
    found = [
        (created, model, pk)
        for model in run_models()
        for created, pk in model._default_manager.filter(status=Run.Status.QUEUED, **conditions).values_list(
            "created", "pk"
        )
    ]
    return [(model, pk) for _, model, pk in sorted(found, key=lambda run: run[0])]


def perform(model: type[Run], pk: int, execute: Callable[[Any, Progress], Any] | None = None) -> None:
    """Does a queued run. Calling it twice, or from two workers at once, does the run once."""
    rows = model._default_manager.filter(pk=pk)
    if not (run := rows.filter(status=Run.Status.QUEUED).first()):
        return
    claim = {"status": Run.Status.RUNNING, "attempts": run.attempts + 1}
    unclaimed = rows.filter(status=Run.Status.QUEUED, attempts=run.attempts)
    if not unclaimed.update(**claim, heartbeat=timezone.now(), message="Starting", progress=None):
        return
    run.attempts += 1
    # Every later write names the attempt, so a worker that was given up for dead can't overwrite its successor.
    mine, reported = rows.filter(**claim), 0.0

    def progress(share: float | None, message: str) -> None:
        nonlocal reported
        if time.monotonic() - reported > 0.5:
            reported = time.monotonic()
            if not mine.update(progress=share, message=message):
                raise _Superseded

    try:
        with _heartbeat(mine):
            result = (execute or model.execute)(run, progress)
        mine.update(status=Run.Status.DONE, result=result, message="", progress=1, finished=timezone.now())
    except _Superseded:
        pass
    except (OperationalError, InterfaceError):
        raise  # the database is away; the sweep will requeue the run
    except run.explained as error:
        mine.update(status=Run.Status.FAILED, message=str(error), finished=timezone.now())
    except Exception as error:
        logger.exception("%s %s failed", model.__name__, pk)
        message = f"The software failed ({type(error).__name__}). No answers were changed; the server's log has more."
        mine.update(status=Run.Status.FAILED, message=message, finished=timezone.now())


@contextmanager
def _heartbeat(mine: QuerySet[Run]) -> Iterator[None]:
    done = threading.Event()

    def beat() -> None:
        while not done.wait(settings.RUN_STALE_SECONDS / 6):
            with suppress(DatabaseError, InterfaceError):
                mine.update(heartbeat=timezone.now())
            connection.close()

    thread = threading.Thread(target=beat, daemon=True)
    thread.start()
    try:
        yield
    finally:
        done.set()
        thread.join()


def sweep() -> None:
    """Requeues runs whose worker has gone quiet, a limited number of times."""
    now = timezone.now()
    for model in run_models():
        quiet_since = now - timedelta(seconds=settings.RUN_STALE_SECONDS)
        stale = model._default_manager.filter(status=Run.Status.RUNNING, heartbeat__lt=quiet_since)
        reason = f"The worker stopped {MOST_ATTEMPTS} times during this run, which may need more memory than it has."
        stale.filter(attempts__gte=MOST_ATTEMPTS).update(status=Run.Status.FAILED, message=reason, finished=now)
        stale.update(status=Run.Status.QUEUED, message="The worker stopped; waiting to start again", progress=None)
    sweeping.send(None)


def work_forever(short_only: bool) -> None:
    """The embedded worker, which needs no queue."""
    rest = 0.0

    def turn() -> float:
        nonlocal rest
        if runs := waiting(slow=False) if short_only else waiting():
            perform(*runs[0])
        rest = 0 if runs else min(rest + 0.05, 1)  # looking costs time that respondents need
        return rest

    repeatedly(turn)


def repeatedly(turn: Callable[[], float]) -> None:
    """`turn` returns how long to rest. It is tried again while the database is away or full."""
    while True:
        try:
            close_old_connections()
            time.sleep(turn())
        except (DatabaseError, InterfaceError, OSError) as error:
            logger.warning("The database or the disk is unavailable (%s)", type(error).__name__)
            connection.close()
            time.sleep(2)
