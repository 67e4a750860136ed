"""The time board as a picture: two lives as bars of years, and a sentence on what has just changed."""

from dataclasses import dataclass

from surveys.fieldwork.wording import Words
from surveys.protocols.time_board import Offer


@dataclass(frozen=True)
class Span:
    """A stretch of a bar, in percent of its length, with where it was before the last choice."""

    kind: str
    x: str
    width: str
    was_x: str
    was_width: str


@dataclass(frozen=True)
class Life:
    side: str
    sentence: str
    spans: list[Span]
    years: list[tuple[int, str]]  # each year's number, and how it is lived: full, state, none, or part of each
    has_card: bool
    changed: bool


@dataclass(frozen=True)
class Board:
    lives: tuple[Life, Life]
    news: str
    worse_than_dead: bool


def draw_board(offer: Offer, before: Offer | None, horizon: int, words: Words) -> Board:
    was = before or offer
    a = _life("A", (0, offer.full_health_a), (0, was.full_health_a), horizon, words)
    b = _life("B", (offer.state_b, offer.full_health_b), (was.state_b, was.full_health_b), horizon, words)
    return Board((a, b), words.html(f"tto.news.{_news(offer, before)}"), offer.worse_than_dead)


def _life(side: str, now: tuple[float, float], was: tuple[float, float], length: int, words: Words) -> Life:
    def percent(*years: float) -> list[str]:
        return [f"{100 * count / length:g}" for count in years]

    state, full = now
    spans = [
        Span("state", *percent(0, state, 0, was[0])),
        Span("full", *percent(state, full, was[0], was[1])),
        Span("end", *percent(state + full, 0, sum(was), 0)),
    ]

    def lived(moment: float) -> str:
        return "state" if moment < state else "full" if moment < state + full else "none"

    years = [(n + 1, lived(n) if lived(n) == lived(n + 0.99) else "part") for n in range(length)]
    kind = "-then-".join(name for name, count in (("state", state), ("full", full)) if count) or "dead"
    sentence = words.html(f"tto.life.{kind}", state=words.years(state), full=words.years(full))
    return Life(side, sentence, spans, years, has_card=state > 0, changed=now != was)


def _news(offer: Offer, before: Offer | None) -> str:
    if before is None:
        return "start"
    if offer.worse_than_dead:
        if not before.worse_than_dead:
            return "turned"
        return "more" if offer.full_health_b > before.full_health_b else "less"
    if not offer.full_health_a or not before.full_health_a:
        return "alive" if offer.full_health_a else "dead"
    return "longer" if offer.full_health_a > before.full_health_a else "shorter"
