"""The web server, and the worker process beside it."""

import os
import signal
import socket
import subprocess
import sys
import threading

import waitress
from django.conf import settings
from django.db import connection, connections

from surveys.errors import InputError
from surveys.runs.worker import work_forever
from valuation_site.wsgi import application


def listen(host: str, port: int) -> socket.socket:
    """Taken first, so that a port in use is reported before any slow work."""
    try:
        return socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET)
    except (OSError, OverflowError) as error:
        raise InputError(f"Can't listen on {host} port {port} ({error}). Choose another with --port.") from None


def address(listener: socket.socket) -> str:
    return settings.SITE_URL or f"http://127.0.0.1:{listener.getsockname()[1]}"


def storage() -> str:
    return str(settings.DATA_DIR) if connection.vendor == "sqlite" else "PostgreSQL, by DATABASE_URL"


def run(listener: socket.socket, banner: str, with_worker: bool) -> None:
    connections.close_all()
    server = waitress.create_server(
        application, sockets=[listener], threads=8, connection_limit=2000, asyncore_use_poll=True, ident="valuation"
    )
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    stopping = threading.Event()
    if with_worker:
        threading.Thread(target=_keep_worker, args=[stopping], daemon=True).start()
    print(banner, flush=True)
    try:
        server.run()
    finally:
        stopping.set()


def _keep_worker(stopping: threading.Event) -> None:
    """Starts the worker again if it dies. It holds our pipe, so it stops however we do."""
    command = [sys.executable, "-m", "valuation_site", "worker", "--with-parent"]
    while not stopping.is_set():
        with subprocess.Popen(command, stdin=subprocess.PIPE, start_new_session=True) as worker:
            worker.wait()
        stopping.wait(2)


def work(with_parent: bool) -> None:
    if with_parent:
        threading.Thread(target=_stop_with_parent, daemon=True).start()
    if hasattr(os, "nice"):
        os.nice(10)  # respondents come first
    if settings.REDIS_URL:
        from valuation_site.celery import app

        app.worker_main(["--quiet", "worker", "--beat", "--concurrency=2", "--loglevel=WARNING"])
    else:
        work_forever()


def _stop_with_parent() -> None:
    os.read(0, 1)
    if hasattr(os, "killpg") and os.getpgrp() == os.getpid():
        os.killpg(0, signal.SIGKILL)  # Celery's children too. A run left half done is requeued by the sweep.
    os._exit(0)
