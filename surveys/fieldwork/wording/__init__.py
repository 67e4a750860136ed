"""Everything that a respondent reads, by key."""

import re
from functools import cache
from pathlib import Path

from django.utils.html import escape
from django.utils.safestring import SafeString, mark_safe

from surveys.instruments import DEAD, FULL_HEALTH, Instrument
from surveys.tables.text import parse_document


@cache
def catalogue(language: str) -> dict[str, str]:
    path = Path(__file__).with_name(f"{language}.yaml")
    return parse_document(path.read_bytes(), path.name)


class Words:
    """A text may hold {placeholders} and *emphasis*, and nothing else is interpreted."""

    def __init__(self) -> None:
        self.texts = catalogue("en")

    def text(self, key: str, **values: object) -> str:
        return _filled(self.texts[key].replace("*", ""), values)

    def html(self, key: str, **values: object) -> SafeString:
        marked = re.sub(r"\*([^*]+)\*", r"<strong>\1</strong>", escape(self.texts[key]))
        return mark_safe(_filled(marked, {name: escape(value) for name, value in values.items()}))

    def years(self, count: float) -> str:
        key = {0.5: "years.half", 1: "years.one"}.get(count, "years.other")
        return self.text(key, n=f"{count:g}".replace(".5", "½") if count % 0.5 == 0 else f"{count:g}")

    def card(self, instrument: Instrument, state: str) -> list[str]:
        if state in {DEAD, FULL_HEALTH}:
            return [self.text(f"card.{state}")]
        return instrument.describe(state)


def _filled(text: str, values: dict[str, object]) -> str:
    return re.sub(r"\{(\w+)\}", lambda found: str(values.get(found[1], found[0])), text)
