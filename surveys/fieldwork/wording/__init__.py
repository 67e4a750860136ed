"""Everything that a respondent reads, by key."""

import re
from collections.abc import Mapping, Sequence
from functools import cache
from pathlib import Path

from django.utils.html import escape
from django.utils.safestring import SafeString, mark_safe

from surveys.instruments import DEAD, FULL_HEALTH, Instrument
from surveys.tables.text import parse_document


@cache
def catalogue(language: str, proxy: bool = False) -> Mapping[str, str]:
    """With `proxy`, each text that has a twin under `proxy.` is replaced by it."""
    path = Path(__file__).with_name(f"{language}.yaml")
    texts = parse_document(path.read_bytes(), path.name)
    return texts | {
        key.removeprefix("proxy."): text for key, text in texts.items() if proxy and key.startswith("proxy.")
    }


class Words:
    """A text may hold {placeholders} and *emphasis*, and nothing else is interpreted."""

    def __init__(self, instrument: Instrument, proxy: str = "", horizon: float = 10) -> None:
        self.instrument, self.texts = instrument, catalogue("en", bool(proxy))
        self.always = {"who": proxy}
        self.always["horizon"] = self.years(horizon)

    def text(self, key: str, **values: object) -> str:
        return _filled(self.texts[key].replace("*", ""), self.always | values).strip()

    def html(self, key: str, **values: object) -> SafeString:
        marked = re.sub(r"\*([^*]+)\*", r"<strong>\1</strong>", escape(self.texts[key]))
        return mark_safe(_filled(marked, {name: escape(value) for name, value in (self.always | values).items()}))

    def years(self, count: float) -> str:
        key = {0.5: "years.half", 1: "years.one"}.get(count, "years.other")
        return self.text(key, n=f"{count:g}".replace(".5", "½") if count % 0.5 == 0 else f"{count:g}")

    def dimension(self, at: int) -> tuple[str, Sequence[str]]:
        """Its name and its levels."""
        return self.instrument.dimensions[at].name, self.instrument.dimensions[at].levels

    def question(self, name: str, text: str, options: Sequence[str]) -> tuple[str, Sequence[str]]:
        return text, options

    def card(self, state: str) -> list[str]:
        if state == DEAD or (state == FULL_HEALTH and not self.instrument.dimensions):
            return [self.text(f"card.{state}")]
        return self.instrument.describe(state)


def _filled(text: str, values: Mapping[str, object]) -> str:
    return re.sub(r"\{(\w+)\}", lambda found: str(values.get(found[1], found[0])), text)
