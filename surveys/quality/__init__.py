"""Consistency checks. They flag respondents and delete nothing."""

from surveys.quality import dce, rank, tto
from surveys.quality.checks import CHECKS, raise_flags, skipped_checks

__all__ = ["CHECKS", "dce", "raise_flags", "rank", "skipped_checks", "tto"]
