"""Composite TTO as a pure function of the choices made so far. The routing is tabled in docs/studies.md.

One signed offer sets both lives, so choosing A always lowers it and B raises it:

    without lead time   A: `offer` years in full health             B: the horizon in the state
    with lead time      A: horizon + `offer` years in full health   B: the horizon in full health, then in the state
"""

from collections.abc import Sequence

from surveys.protocols.time_board import Indifference, Offer


def composite(choices: Sequence[str], horizon: int = 10) -> Offer | Indifference:
    """The next offer, or the result once there is one."""
    offer, lead_time, step, heading = float(horizon), False, 1.0, ""
    failed, opening = bool(choices) and choices[0] == "B", True
    for move, choice in enumerate(choices):
        at_an_end = move > 0 and offer == (horizon if choice == "B" else -horizon)
        if choice == "same" or at_an_end:
            years = offer + horizon if offer < 0 else offer
            return Indifference(years, offer < 0, failed or choice == "B")
        if move == 0:
            offer = 0.0
        elif offer == 0 and choice == "A" and not lead_time:
            lead_time = True
        elif opening and (choice == "A") == lead_time:
            offer, opening = float(horizon // 2 * (-1 if lead_time else 1)), False
        else:
            if opening or heading not in {"", choice}:
                step = 0.5
            offer, heading, opening = offer + (step if choice == "B" else -step), choice, False
            lead_time = offer < 0 or (offer == 0 and choice == "B")
    return Offer(offer + horizon, horizon, 0, horizon) if lead_time else Offer(offer, horizon, 0)
