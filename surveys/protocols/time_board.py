"""The MVH time board as a pure function of the choices made so far.

Life A and Life B are set by one signed offer:

    offer >= 0   A: `offer` years in full health    B: the horizon in the state
    offer < 0    A: immediate death                 B: the state, then `-offer` years in full health

So choosing A always says that the point of indifference lies below the offer, and B that it lies above.
"""

from collections.abc import Sequence
from dataclasses import dataclass

CHOICES = ("A", "B", "same")


@dataclass(frozen=True)
class Offer:
    full_health_a: float  # years
    state_b: float
    full_health_b: float  # lived after the years in the state
    lead_b: float = 0  # years in full health lived before them

    @property
    def worse_than_dead(self) -> bool:
        return self.full_health_b + self.lead_b > 0

    @property
    def signed(self) -> float:
        """Life A's years in full health less Life B's."""
        return self.full_health_a - self.full_health_b - self.lead_b


@dataclass(frozen=True)
class Indifference:
    years: float
    worse_than_dead: bool
    failed_rationality: bool


def time_board(choices: Sequence[str], horizon: int = 10) -> Offer | Indifference:
    """The next offer, or the result once there is one."""
    low, high, offer = -float(horizon), float(horizon), float(horizon)
    failed = bool(choices) and choices[0] == "B"
    for move, choice in enumerate(choices):
        if choice == "same":
            return Indifference(abs(offer), offer < 0, failed)
        if move == 0:
            offer = 0.0
            continue
        low, high = (low, offer) if choice == "A" else (offer, high)
        middle = (low + high) / 2
        if high - low <= 0.5:
            return Indifference(abs(middle), middle < 0, failed)
        if high - low <= 1:
            offer = middle
        else:
            step = horizon // 2 if move == 1 else 1
            offer += -step if choice == "A" else step
    return Offer(max(offer, 0), horizon + min(offer, 0), max(-offer, 0))
