"""Respondents who each answer every 5 s, on loopback: python -m benchmarks.load [SECONDS_A_STEP]

The bots share the machine's cores with the site and its database, so they are as cheap as they can be.
"""

import asyncio
import gzip
import random
import re
import statistics
import sys
import tempfile
import time
from urllib.parse import urlencode

from benchmarks.measuring import duration, heading, row
from tests.support.clients import FORM, Http
from tests.support.crowd import open_trial
from tests.support.services import ROOT, Site, database, wait_for

PAUSE, ARRIVAL, SLOW = 5, 20, 0.2  # seconds
CROWDS = {"sqlite": 200, "postgres": 500}
_COUNT = "from surveys.models import Click; print(Click.objects.exclude(respondent__consent='Simulated').count())"


class Respondent:
    def __init__(self, port: int) -> None:
        self.port, self.page, self.clicks = port, "", 0

    async def connect(self) -> None:
        self.reader, self.writer = await asyncio.open_connection("127.0.0.1", self.port)

    async def request(self, path: str, form: dict[str, object] | None = None) -> None:
        body = urlencode(form or {})
        lines = [f"{'POST' if form else 'GET'} {path} HTTP/1.1", "Host: 127.0.0.1", "Accept-Encoding: gzip"]
        lines += ["X-Survey-Script: 1", f"Content-Type: {FORM}", f"Content-Length: {len(body)}", "", body]
        self.writer.write("\r\n".join(lines).encode())
        head = (await self.reader.readuntil(b"\r\n\r\n")).decode()
        content = await self.reader.readexactly(int(re.findall(r"Content-Length: (\d+)", head)[0]))
        if place := re.search(r"Location: (\S+)", head):
            return await self.request(place[1])
        assert head.split()[1] == "200", head
        self.page = (gzip.decompress(content) if "Content-Encoding: gzip" in head else content).decode()

    async def step(self) -> None:
        """One answer; or, after the last, a new entry."""
        if not (found := re.search(r'action="(\S+)".*data-task="(\S+?)"[\s\S]*?"turn" value="(\d+)"', self.page)):
            return await self.request("/s/trial/", {"consent": "yes", "ticket": random.randbytes(16).hex()})
        choices = {"tto": ["A", "A", "B", "B", "same"], "dce": ["left", "right"]}.get(found[2], ["1"])
        places = {f"card{at}": random.randint(1, 5) for at in range(self.page.count('class="card"'))}
        await self.request(found[1], {"turn": found[3], "choice": random.choice(choices), **places})
        assert f'"turn" value="{found[3]}"' not in self.page
        self.clicks += 1


async def _crowd(port: int, size: int, seconds: float) -> tuple[list[float], list[float], int]:
    """How long each step took while people arrived and once all were in, and the clicks that were acknowledged."""
    arriving, waits, people, began = [], [], [Respondent(port) for _ in range(size)], time.monotonic()

    async def take_part(person: Respondent) -> None:
        due = began + random.uniform(0, ARRIVAL)
        await person.connect()
        while due < began + ARRIVAL + seconds:
            await asyncio.sleep(due - time.monotonic())
            await person.step()
            (arriving if due < began + ARRIVAL else waits).append(time.monotonic() - due)
            due = max(due + PAUSE, time.monotonic())
        person.writer.close()

    await asyncio.gather(*map(take_part, people))
    return arriving, waits, sum(person.clicks for person in people)


async def _cost(port: int) -> tuple[float, float]:
    """Of an answer and of the bare view, taken in turn."""
    person, other, times = Respondent(port), Respondent(port), ([], [])
    await asyncio.gather(person.connect(), other.connect())
    for _ in range(600):
        for step, taken in zip((person.step(), other.request("/bare/", {"a": 1})), times, strict=True):
            began = time.perf_counter()
            await step
            taken.append(time.perf_counter() - began)
    return statistics.median(times[0]), statistics.median(times[1])


def _hold(site: Site, label: str, size: int, seconds: float) -> bool:
    before = int(site.shell(_COUNT))
    arriving, waits, clicks = asyncio.run(_crowd(site.port, size, seconds))
    p95, rush = (statistics.quantiles(times, n=20)[-1] for times in (waits, arriving))
    lost = clicks - (int(site.shell(_COUNT)) - before)
    row(label, size, *map(duration, (statistics.median(waits), p95, rush)), lost)
    return p95 < SLOW


def main(seconds: float) -> None:
    costs = {}
    heading("database", "respondents", "median", "p95", "p95 as they arrive", "lost")
    for kind, size in CROWDS.items():
        bare = {"DJANGO_SETTINGS_MODULE": "benchmarks.bare_site", "PYTHONPATH": str(ROOT)}
        with database(kind) as chosen, tempfile.TemporaryDirectory() as folder, Site(folder, **chosen | bare) as site:
            api = Http(site.port, headers={"Authorization": f"Bearer {open_trial(site, 200)}"})
            costs[kind] = asyncio.run(_cost(site.port))
            _hold(site, kind, size, seconds)
            runs, options = "/api/v1/studies/trial/analyses/", {"starts": 500, "max_classes": 12}
            run = f"{runs}{api.json(runs, {'model': 'dce-latent-class', 'options': options})['id']}/"
            wait_for(lambda: "classes" in api.json(run)["message"])  # noqa: B023
            _hold(site, f"{kind}, with a fit running", size, seconds)
            assert api.json(f"{run}cancel/", {})["status"] == "cancelled"
            while (size := size + 200) <= 1700 and _hold(site, kind, size, seconds):
                # They all come from one address, whose entries are limited.
                site.shell("from surveys.models import Tally; Tally.objects.all().delete()")
    heading("database", "an answer", "a bare view with one insert", "ratio")
    for kind, (answer, insert) in costs.items():
        row(kind, f"{1000 * answer:.1f} ms", f"{1000 * insert:.1f} ms", f"{answer / insert:.1f}×")


if __name__ == "__main__":
    main(float(sys.argv[1]) if sys.argv[1:] else 30)
