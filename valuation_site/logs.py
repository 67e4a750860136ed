"""Logs that hold no answers and no tokens."""

import logging
import re
import traceback
from typing import Any

from django.db import OperationalError

_SECRET_PATHS = re.compile(r"(/s/[\w-]+/|/join/|/reset/)[^\s'\"]+|(\?)[^\s'\"]+")


class Discreet(logging.Formatter):
    def formatMessage(self, record: logging.LogRecord) -> str:
        """A respondent's address opens their survey, and a query may hold a panel's id or a personal link."""
        return _SECRET_PATHS.sub(r"\1\2…", super().formatMessage(record))

    def formatException(self, exc_info: Any) -> str:
        """Where it went wrong, without the exception's own words, which may quote a row. Those of a disk or a
        connection don't."""
        kind, error, trace = exc_info
        words = f": {str(error).partition(chr(10))[0]}" if isinstance(error, OperationalError | OSError) else ""
        return "".join(["Traceback (most recent call last):\n", *traceback.format_tb(trace), kind.__name__, words])
