"""Timing work, and running it as a process of its own to see its peak memory."""

import json
import os
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any


def best_time(work: Callable[[], Any], most: int = 1000, budget: float = 5) -> tuple[float, Any]:
    """The least of the runs that fit in `budget` seconds, and the last result."""
    times: list[float] = []
    while len(times) < most and sum(times) < budget:
        began = time.perf_counter()
        result = work()
        times.append(time.perf_counter() - began)
    return min(times), result


def apart(*command: object) -> tuple[Any, float]:
    """The JSON on the command's last line, and its peak memory in MB."""
    # Through a small process, since a process inherits the peak of the one that forked it.
    script = "import resource, subprocess, sys; subprocess.run(sys.argv[1:], check=True); "
    script += "print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"
    lines = subprocess.check_output([sys.executable, "-c", script, *map(str, command)], text=True).splitlines()
    return json.loads(lines[-2]), int(lines[-1]) / (2**20 if sys.platform == "darwin" else 2**10)


def row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def heading(*names: str) -> None:
    print(flush=True)
    row(*names)
    print("|---|" + "--:|" * (len(names) - 1))


def duration(seconds: float) -> str:
    return f"{1000 * seconds:.0f} ms" if seconds < 1 else f"{seconds:.1f} s"


def reference(*parts: str) -> str:
    return str(Path(os.environ["VALUATION_REFERENCE_DATA"], *parts))
