"""The one exception for input that its author can correct."""

from collections.abc import Iterable


class InputError(ValueError):
    """A file, state or option is wrong. The message names the cause and the remedy."""


def listed(names: Iterable[object], most: int = 8, last: str = "and") -> str:
    """Names for a message: `a, b and c`, cut short where there are many."""
    words = [str(name) for name in names]
    if len(words) > most:
        return f"{', '.join(words[:most])} and {len(words) - most} more"
    return f" {last} ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))
