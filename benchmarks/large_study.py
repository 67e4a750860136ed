"""Each dashboard, and the work behind it, on a large simulated study: python -m benchmarks.large_study [PEOPLE]

It runs on SQLite, or on the empty database that DATABASE_URL names.
"""

import os
import sys
import time
from typing import Any

import django
import numpy as np
from django.core.management import call_command
from django.db import connection, transaction
from django.test import Client

from benchmarks.measuring import best_time, duration, heading, row

_SIMULATED = 500  # the rest are copies


@transaction.atomic
def _copy_people(times: int) -> None:
    from surveys.models import Answer, Click, Respondent

    for model in (Respondent, Respondent.blocks.through, Answer, Click):
        key = "id" if model is Respondent else "respondent_id"
        columns = [field.column for field in model._meta.fields if field.column != "id" or model is Respondent]
        for copy in range(1, times):
            changed = {key: f"{key} + {copy * _SIMULATED}", "token": f"token || '{copy}'"}
            names, values = (", ".join(how.get(c, f'"{c}"') for c in columns) for how in ({}, changed))
            table = model._meta.db_table
            connection.cursor().execute(
                f"INSERT INTO {table} ({names}) SELECT {values} FROM {table} WHERE {key} <= {_SIMULATED}"
            )


def _work() -> None:
    from surveys.runs.worker import perform, waiting

    for model, pk in waiting():
        began = time.perf_counter()
        perform(model, pk)
        run: Any = model.objects.get(pk=pk)
        assert run.status == "done", run.message
        row(f"on a worker: {run}", duration(time.perf_counter() - began))


def main(people: int) -> None:
    from django.contrib.auth.models import User

    from estimation.analyses.actions import start_recommended
    from estimation.tariffs.actions import publish
    from tests.support.studies import fill, open_study

    study = open_study(user := User.objects.create(username="large"), instrument="eq-5d-5l")
    fill(study, _SIMULATED * 9 // 10)
    fill(study, _SIMULATED // 10, "random")
    _copy_people(people // _SIMULATED)
    connection.cursor().execute("ANALYZE")
    (client := Client(headers={"Host": "localhost"})).force_login(user)
    runs = start_recommended(study=study, user=user)
    ticked = "&".join(f"run={run.pk}" for run in runs)
    pages = ["", "quality/", "people/", "people/?show=collected", "people/one/?id=site-7", "data/", "analyses/"]
    pages += [f"analyses/{runs[0].pk}/", f"analyses/compare/?{ticked}", "analyses/views/"]
    pages += [f"analyses/report/?main={runs[0].pk}&{ticked}"]
    heading(f"{people:,} respondents, on {connection.vendor}", "time")
    for _ in range(2):  # a first visit asks a worker for what the page needs
        _work()
        for page in pages:
            client.get(f"/studies/trial/{page}")
    _work()
    for page in pages:
        seconds, response = best_time(lambda: client.get(f"/studies/trial/{page}"), 3)  # noqa: B023
        assert response.status_code == 200
        row(f"`/studies/trial/{page.partition('run=')[0]}`", duration(seconds))
    runs[0].refresh_from_db()
    publish(analysis=runs[0], user=user, slug="large", title="Large")
    states = {"states": np.random.default_rng(0).choice(list(study.instrument.states()), 100_000).tolist()}
    seconds, response = best_time(lambda: client.post("/api/v1/tariffs/large/score/", states, "application/json"), 3)
    row(f"the API scores {len(response.json()['results']):,} states", duration(seconds))


if __name__ == "__main__":
    os.environ["DJANGO_SETTINGS_MODULE"] = "tests.settings"
    django.setup()
    call_command("migrate", verbosity=0)
    main(int(sys.argv[1]) if sys.argv[1:] else 50_000)
