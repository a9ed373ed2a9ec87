"""Name the limits that cannot all hold, and the nearest values that can."""

from bisect import bisect_left
from dataclasses import replace

import numpy as np

from matcorr_core.portfolio.world.limits import Limit, turnover_limit
from matcorr_core.portfolio.world.mandate import Mandate
from matcorr_core.text import count, level_text, listing

#: Nearest values are whole hundredths of a percent, so that the value in a message works as it is printed.
_STEPS = 10_000


def clash_message(mandate: Mandate) -> str:
    """For a mandate that cannot hold: each clash in turn, with what would settle it."""
    messages: list[str] = []
    while not mandate.can_hold():
        clash = _smallest_clash(mandate)
        remedies = _remedies(clash.limits, mandate)
        if not remedies:
            # Other limits clash too, so no one change settles everything.
            remedies = _remedies(clash.limits, clash)
        opening = "Even then, " if messages else ""
        cause = opening + _cause(clash)
        wording = ", or ".join(_remedy_text(old, new) for old, new in remedies)
        messages.append(f"{cause[0].upper()}{cause[1:]}. {wording[0].upper()}{wording[1:]}.")
        mandate = mandate.changed(*remedies[0])
    return " ".join(messages) or "The limits leave almost no room, and no weights were found. Loosen one a little."


def nearest_workable(mandate: Mandate, limit: Limit) -> Limit | None:
    """``limit`` loosened just enough for the mandate to hold. None if no value will do."""
    now = round(limit.value * _STEPS)
    if limit.kind == "floor":
        values = range(now, -1 if limit.value >= 0 else -_STEPS - 1, -1)
    else:
        values = range(now, _STEPS + 1)

    def holds(steps: int) -> bool:
        return mandate.changed(limit, replace(limit, value=steps / _STEPS)).can_hold()

    if not holds(values[-1]):
        return None
    return replace(limit, value=values[bisect_left(values, True, key=holds)] / _STEPS)


def least_trading(mandate: Mandate) -> Mandate:
    """With the lowest turnover limit under which the other limits can hold. They must hold without one."""
    frozen = turnover_limit(0.0)
    unmoved = mandate.changed(mandate.turnover_limit, frozen)
    return unmoved.changed(frozen, nearest_workable(unmoved, frozen))


def _smallest_clash(mandate: Mandate) -> Mandate:
    """Drop every limit without which the rest still cannot hold. Turnover goes first: it hides plainer causes."""
    for limit in sorted(mandate.limits, key=lambda limit: (limit.kind != "turnover", limit.is_adjustable)):
        rest = mandate.changed(limit)
        if not rest.can_hold():
            mandate = rest
    return mandate


def _remedies(limits: tuple[Limit, ...], mandate: Mandate) -> list[tuple[Limit, Limit | None]]:
    """Each single change that lets ``mandate`` hold: a limit, and its nearest value or None to lift it."""
    loosened: list[tuple[Limit, Limit | None]] = []
    lifted: list[tuple[Limit, Limit | None]] = []
    for limit in reversed(limits):
        nearest = nearest_workable(mandate, limit) if limit.is_adjustable else None
        if nearest is not None:
            loosened.append((limit, nearest))
        elif mandate.changed(limit).can_hold():
            lifted.append((limit, None))
    return loosened + lifted


def _cause(clash: Mandate) -> str:
    if len(clash.limits) > 1:
        labels = [limit.label for limit in clash.limits]
        return f"{listing(labels, 10)} cannot {'both' if len(labels) == 2 else 'all'} hold"
    (limit,) = clash.limits
    if limit.kind == "turnover":
        return f"{limit.label} is too low to sell the holdings that are not eligible"
    if limit.kind == "exclusion":
        return f"{limit.label} leaves nothing to hold"
    part_of = limit.part_of[clash.holdings]
    parts = np.unique(part_of[part_of >= 0])
    if not len(parts):
        return f"{limit.label} cannot hold, because nothing there has enough history"
    if not limit.is_general:
        return f"{limit.label} cannot hold, because nothing else has enough history"
    sort = limit.name.rsplit(maxsplit=1)[-1]
    total = level_text(len(parts) * limit.value)
    reach = f"reaches only {total}" if limit.kind == "cap" else f"adds up to {total}"
    return f"{limit.label} {reach} over the {count(len(parts), sort)} that can be held"


def _remedy_text(old: Limit, new: Limit | None) -> str:
    if new is None:
        return f"lift {old.name}"
    return f"{'lower' if old.kind == 'floor' else 'raise'} {old.name} to {level_text(new.value)}"
