"""The real settings, with a data directory that is thrown away. DATABASE_URL runs the tests on PostgreSQL."""

import atexit
import os
import shutil
import tempfile

_scratch = os.environ["VALUATION_DATA_DIR"] = tempfile.mkdtemp(prefix="valuation-tests-")
atexit.register(shutil.rmtree, _scratch, ignore_errors=True)
os.environ.pop("REDIS_URL", None)

from valuation_site.settings import *  # noqa: E402, F403
from valuation_site.settings import DATABASES  # noqa: E402

if "DATABASE_URL" not in os.environ:  # a file, so that threads lock it as they do in production
    DATABASES["default"]["TEST"] = {"NAME": f"{_scratch}/tests.sqlite3"}
PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
