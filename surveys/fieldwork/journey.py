"""Moving a respondent through their plan. The server owns the position, and saves each click before replying."""

from datetime import datetime

from django.db import transaction
from django.utils import timezone

from surveys.fieldwork.models import Answer, Click, Respondent
from surveys.fieldwork.tasks import PERSON, TASKS, Form

_POSITION = ("step", "working", "turn", "last_seen", "finished")


def advance(respondent: Respondent, form: Form, seconds: float, now: datetime) -> tuple[Click, Answer | None]:
    """Applies a click to the respondent in memory, and returns what is to be stored. Raises Incomplete."""
    step = respondent.current
    task = TASKS[step["task"]]
    outcome = task.respond(step, respondent.working, form, respondent.study.instrument)
    click = Click(
        respondent=respondent, turn=respondent.turn, step=respondent.step, given=outcome.given, seconds=seconds, at=now
    )
    spent, answer = round(respondent.working.get("seconds", 0) + seconds, 2), None
    respondent.turn, respondent.last_seen = respondent.turn + 1, now
    if outcome.working is not None:
        respondent.working = outcome.working | {"seconds": spent}
        return click, None
    if outcome.rows:
        about = {
            "kind": step.get("kind", "main"),
            "position": step.get("number"),
            "block": step["block"],
            "seconds": spent,
        }
        rows = outcome.rows if task.table == PERSON else [row | about for row in outcome.rows]
        answer = Answer(respondent=respondent, step=respondent.step, table=task.table, rows=rows)
    respondent.step, respondent.working = respondent.step + 1, {}
    if respondent.step == len(respondent.plan):
        respondent.finished = now
    return click, answer


def record(*, respondent: Respondent, turn: int, form: Form, shown: float) -> bool:
    """Stores a click on the page drawn for `turn` at time `shown`. False if that page had already been answered."""
    if turn != respondent.turn or respondent.finished:
        return False
    now = timezone.now()
    # From when the page was drawn, so that a night spent away from it isn't counted as thought.
    seconds = max(0.0, round(now.timestamp() - max(shown, respondent.last_seen.timestamp()), 2))
    click, answer = advance(respondent, form, seconds, now)
    with transaction.atomic():
        position = {name: getattr(respondent, name) for name in _POSITION}
        if not Respondent.objects.filter(pk=respondent.pk, turn=turn).update(**position):
            return False
        click.save()
        if answer:
            answer.save()
    return True


def keep_draft(*, respondent: Respondent, turn: int, form: Form) -> None:
    """Remembers a page that is half filled in, so that a refresh doesn't clear it."""
    if turn == respondent.turn and not respondent.finished:
        draft = TASKS[respondent.current["task"]].draft(respondent.current, form)
        Respondent.objects.filter(pk=respondent.pk, turn=turn).update(working=respondent.working | draft)
