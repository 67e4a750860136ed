"""Importing the UK file and ten times it, as a worker does; and starting `valuation fit`.

python -m benchmarks.importing
"""

import json
import os
import subprocess
import sys
import time
from pathlib import Path

import django
from django.core.management import call_command

from benchmarks.measuring import apart, best_time, duration, heading, reference, row


def _import(times: int) -> float:
    from django.contrib.auth.models import User

    from tests.support.studies import open_study, upload

    header, *lines = Path(reference("uk_mvh_1993", "tto.csv")).read_bytes().splitlines(keepends=True)
    content = header + b"".join(b"%d-%s" % (copy, line) for copy in range(times) for line in lines)
    study, began = open_study(User.objects.create(username="importer")), time.perf_counter()
    assert upload(study, content).upload.rows == {"tto": times * len(lines)}
    return time.perf_counter() - began


def main() -> None:
    heading("import", "time", "MB")
    for times in (1, 10, 56):
        seconds, memory = apart(sys.executable, "-m", "benchmarks.importing", times)
        row(f"{times} × the UK file, {times * 35_964:,} rows", duration(seconds), f"{memory:.0f}")
    fit = [sys.executable, "-m", "valuation_site", "fit", "tto-re", "--instrument=eq-5d-3l", "--add=constant,N3"]
    heading("command", "time")
    for label, command in {
        "`valuation fit` on the UK file, from start to finish": [*fit, "--tto", reference("uk_mvh_1993", "tto.csv")],
        "Python, importing pandas and SciPy alone": [
            sys.executable,
            "-c",
            "import pandas, scipy.sparse, scipy.special",
        ],
    }.items():
        row(label, duration(best_time(lambda: subprocess.check_output(command))[0]))  # noqa: B023


if __name__ == "__main__":
    if sys.argv[1:]:
        os.environ["DJANGO_SETTINGS_MODULE"] = "tests.settings"
        django.setup()
        call_command("migrate", verbosity=0)
        print(json.dumps(_import(int(sys.argv[1]))))
    elif "VALUATION_REFERENCE_DATA" in os.environ:
        main()
    else:
        print("The import benchmark needs VALUATION_REFERENCE_DATA.")
