"""Descriptive systems and their states."""

from surveys.instruments.files import builtin_names, load_instrument, parse_instrument
from surveys.instruments.system import DEAD, FULL_HEALTH, Dimension, Instrument

__all__ = ["DEAD", "FULL_HEALTH", "Dimension", "Instrument", "builtin_names", "load_instrument", "parse_instrument"]
