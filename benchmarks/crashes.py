"""Kills the web server while bots answer, and restarts PostgreSQL, then checks every acknowledged answer.

python -m benchmarks.crashes [KILLS]
"""

import random
import sys
import tempfile
import time
from contextlib import ExitStack

from tests.support.crowd import Crowd, open_trial
from tests.support.services import Postgres, Site, wait_for


def crash(kind: str, kills: int, bots: int) -> Crowd:
    with ExitStack() as stack:
        postgres = stack.enter_context(Postgres()) if kind == "postgres" else None
        folder, environment = (
            stack.enter_context(tempfile.TemporaryDirectory()),
            {"DATABASE_URL": postgres.url} if postgres else {},
        )
        site = stack.enter_context(Site(folder, "serve", "--no-worker", **environment))
        open_trial(site)
        with Crowd(site, bots, pause=0.02) as crowd:
            for victim in [site] * kills + [postgres] * -(-kills // 4) * bool(postgres):
                goal = crowd.clicks + 3 * bots
                wait_for(lambda: crowd.clicks > goal)  # noqa: B023
                time.sleep(random.random() / 2)
                victim.kill()
                victim.start()
        crowd.assert_all_stored_once()
        return crowd


if __name__ == "__main__":
    count = int(sys.argv[1]) if sys.argv[1:] else 20
    for name in ("sqlite", "postgres"):
        done = crash(name, count, bots=16)
        print(f"{name}: {count} kills; {len(done.acknowledged)} people finished; {done.clicks:,} clicks stored once")
