"""The processes beside the web server. Each is started again if it dies, and stops however the server does."""

import os
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Callable

from django.conf import settings

from surveys.runs.tasks import QUEUES, sweep_forever
from surveys.runs.worker import work_forever


def _stop_when_closed(pipe: int) -> None:
    """Only the parent can write to the pipe, so it closes when the parent ends, even by kill -9."""

    def watch() -> None:
        os.read(pipe, 1)
        if hasattr(os, "killpg") and os.getpgrp() == os.getpid():
            os.killpg(0, signal.SIGKILL)  # with its children. A run left half done is requeued by the sweep.
        os._exit(0)

    threading.Thread(target=watch, daemon=True).start()


def keep_copies(serve: Callable[[], None], count: int) -> None:
    """Call it before any thread starts. The copies are forked from a keeper, which has none that holds a lock."""
    reading, writing = os.pipe()
    if os.fork():
        return os.close(reading)
    try:
        os.close(writing)
        os.setpgid(0, 0)
        _stop_when_closed(reading)
        while True:
            for _ in range(count):
                if not os.fork():
                    _stop_when_closed(reading)
                    serve()
                    os._exit(0)
            os.wait()
            count = 1
            time.sleep(1)
    finally:
        os._exit(1)


def keep_workers() -> None:
    """Two, so that a long fit never starves a short one."""

    def keep(*flags: str) -> None:
        command = [sys.executable, "-m", "valuation_site", "worker", "--with-parent", "--concurrency=1", *flags]
        while True:
            # Not a new session: Linux shares the cores equally between sessions, however nice their processes are.
            with subprocess.Popen(command, stdin=subprocess.PIPE, process_group=0) as worker:
                worker.wait()
            time.sleep(2)

    for flags in ([], ["--short-only"]):
        threading.Thread(target=keep, args=flags, daemon=True).start()
    threading.Thread(target=sweep_forever, daemon=True).start()


def work(short_only: bool, concurrency: int, with_parent: bool) -> None:
    if with_parent:
        _stop_when_closed(0)
    if hasattr(os, "nice"):
        os.nice(15)  # respondents come first
    if not settings.REDIS_URL:
        return work_forever(short_only)
    from valuation_site.celery import app

    queues = ",".join(QUEUES[:1] if short_only else QUEUES)
    flags = [f"--queues={queues}", f"--concurrency={concurrency}", f"--hostname={os.getpid()}@%h", "--loglevel=WARNING"]
    app.worker_main(["--quiet", "worker", "--without-gossip", "--without-mingle", *flags])
