"""Returns that are more likely faults in the data than events in the market, and the doubts that they cast.

A panel carries its doubts as notes, so that they survive in a saved study. The notes are written and read here.
"""

import re
from collections.abc import Iterable, Mapping

import numpy as np

from matcorr_core.arrays import FloatArray, IntArray
from matcorr_core.panel.panel import Panel
from matcorr_core.text import listing

#: What each kind is called, and its likely cause. A return gets the first kind that fits.
KINDS = {
    "below -100%": "A return below -100% is impossible: a percent among decimals, or a code for missing.",
    "100-fold jump": "A 100-fold jump is often a price that switched units, as between pence and pounds.",
    "wrong scale": "A series on the wrong scale is often in percent among decimals, or the reverse.",
    "dead series": "A dead series has stopped moving: it was probably discontinued, and its last level repeated.",
    "extreme move": "An extreme move, below -90% or above 150%, is often a split that was not adjusted for.",
}
#: How the notes begin that cast doubt on every result. Saved studies hold these words.
SUSPECTS_KEPT, MIXED_CURRENCIES = "Suspect values were kept", "The data mixes currencies"
_IN_STOCKS = "Suspect returns of single stocks are part of"
_CURRENCY_ADVICE = (
    "Exchange rates move all of a country's industries together, so this alone can make correlations differ. "
    "Use one currency throughout, or local currencies throughout."
)
_SERIES_NAMED = 3
#: Halfway to a hundredfold allows for a true move of the market on top of the fault.
_JUMP = 50
_EXTREME_LOSS, _EXTREME_GAIN = -0.9, 1.5
#: A bad level lasts at most this many periods, and the market's own move hides at most this share of its undoing.
_LONGEST_SPIKE, _REVERSAL_LEEWAY = 3, 0.3
_SCALE, _FEWEST_FOR_SCALE = 20, 6
#: A quarter of a year without a move is dead at the end of a series; in its middle, twice that.
_DEAD_SHARE_OF_YEAR, _FEWEST_DEAD = 0.25, 3


def flag_suspects(series: IntArray, returns: FloatArray, per_year: int) -> IntArray:
    """For returns sorted by series and date: the position of each one's kind in `KINDS`, or -1 if it is sound."""
    is_jump = (returns >= _JUMP - 1) | ((returns > -1) & (returns <= 1 / _JUMP - 1))
    is_extreme = (returns < _EXTREME_LOSS) | (returns > _EXTREME_GAIN)
    off_scale = _is_off_scale(series, returns)
    conditions = [(returns < -1) & ~off_scale, is_jump & ~off_scale, off_scale, _is_dead(series, returns, per_year)]
    return _with_reversals(series, returns, np.select([*conditions, is_extreme], range(len(KINDS)), -1))


def suspect_events(series: IntArray, kinds: IntArray) -> tuple[IntArray, IntArray]:
    """The first row and the length of each event, worst kind first. A dead or mis-scaled stretch is one event."""
    rows = np.flatnonzero(kinds >= 0)
    is_stretch = np.isin(np.array(list(KINDS))[kinds[rows]], ("wrong scale", "dead series"))
    continues = (np.diff(rows, prepend=-2) == 1) & (kinds[rows] == kinds[rows - 1]) & (series[rows] == series[rows - 1])
    starts = np.flatnonzero(~(is_stretch & continues))
    order = np.argsort(kinds[rows[starts]], kind="stable")
    return rows[starts][order], np.diff(starts, append=len(rows))[order]


def doubts(panel: Panel) -> tuple[str, ...]:
    """The warnings on suspect values and mixed currencies that concern this panel's own series and dates.

    A selection keeps the notes of the whole data, which may name countries that it does not hold. These do not.
    """
    found = [_suspects_doubt(panel), _currency_doubt(panel)]
    return tuple(doubt for doubt in found if doubt)


def currency_note(countries: Mapping[str, Iterable[str]]) -> str:
    """A warning if there are countries under more than one currency; otherwise empty."""
    if len(countries) < 2:
        return ""
    named = {currency: list(members) for currency, members in countries.items()}
    mixed = [f"{currency} ({listing(members, len(members))})" for currency, members in named.items()]
    return f"{MIXED_CURRENCIES}: {listing(mixed, len(mixed))}. {_CURRENCY_ADVICE}"


def stocks_note(country: str, spans: Mapping[str, tuple[str, str]]) -> str:
    """Which industries of a country hold a suspect stock, from which date to which. The averages no longer show it."""
    industries = "; ".join(f"{industry} ({first} to {last})" for industry, (first, last) in spans.items())
    return f"{_IN_STOCKS} {country}: {industries}."


def with_new_names(note: str, names: Mapping[str, str]) -> str:
    """A note with its industries renamed, if it is one that `doubts` looks them up in."""
    if not note.startswith(_IN_STOCKS) or not names:
        return note
    old_names = "|".join(map(re.escape, names))
    return re.sub(rf"(?<=[:;] )({old_names})(?= \()", lambda match: names[match[0]].strip(), note)


def _suspects_doubt(panel: Panel) -> str:
    if not any(note.startswith(SUSPECTS_KEPT) for note in panel.notes):
        return ""
    found = _suspect_series(panel)
    for series in _series_with_suspect_stocks(panel):
        found.setdefault(series, "a single stock")
    if not found:
        return ""
    named = [f"{industry} in {country} ({what})" for (country, industry), what in found.items()]
    return f"{SUSPECTS_KEPT}: {listing(named, _SERIES_NAMED + 1)}."


def _suspect_series(panel: Panel) -> dict[tuple[str, str], str]:
    """The worst suspect of each series that has one, with its date."""
    countries, industries, periods = np.nonzero(panel.observed)
    series = countries * len(panel.industries) + industries
    kinds = flag_suspects(series, panel.values[countries, industries, periods], panel.frequency.per_year)
    found: dict[tuple[str, str], str] = {}
    for row in suspect_events(series, kinds)[0]:
        key = panel.countries[countries[row]], panel.industries[industries[row]]
        found.setdefault(key, f"{list(KINDS)[kinds[row]]}, {panel.period_labels[periods[row]]}")
    return found


def _series_with_suspect_stocks(panel: Panel) -> list[tuple[str, str]]:
    start, end = panel.dates.astype(str)[[0, -1]]
    found = []
    for country in panel.countries:
        notes = " ".join(note for note in panel.notes if note.startswith(f"{_IN_STOCKS} {country}: "))
        for industry in panel.industries if notes else ():
            spans = re.findall(rf"[:;] {re.escape(industry)} \((\S+) to (\S+)\)", notes)
            # Numbered periods are text here, so a longer one is a later one.
            if any(_order(first) <= _order(end) and _order(start) <= _order(last) for first, last in spans):
                found.append((country, industry))
    return found


def _order(date: str) -> tuple[int, str]:
    return len(date), date


def _currency_doubt(panel: Panel) -> str:
    countries: dict[str, list[str]] = {}
    for note in panel.notes:
        if not note.startswith(MIXED_CURRENCIES):
            continue
        listed = note.removeprefix(f"{MIXED_CURRENCIES}: ")
        if re.search(r" and \d+ more[.)]", listed) and len(panel.countries) > 1:
            # Older studies name only the first few countries.
            return f"{MIXED_CURRENCIES}, perhaps among these countries too. {_CURRENCY_ADVICE}"
        for currency, members in re.findall(r"(?:^|, | and )(.+?) \((.+?)\)(?=, | and |\. )", listed):
            here = [
                name for name in panel.countries if re.search(rf"(^|, | and ){re.escape(name)}($|, | and )", members)
            ]
            if here:
                countries.setdefault(currency, []).extend(here)
    return currency_note(countries)


def _with_reversals(series: IntArray, returns: FloatArray, kinds: IntArray) -> IntArray:
    """``kinds``, with the nearby move that undoes a jump as suspect as the jump: one bad level makes both."""
    is_spike = np.isin(kinds, [list(KINDS).index("100-fold jump"), list(KINDS).index("extreme move")])
    unmatched = np.flatnonzero(is_spike & (returns > -1) & np.isfinite(returns))
    kinds = kinds.copy()
    for distance in range(1, _LONGEST_SPIKE + 1):
        for step in (distance, -distance):
            others = np.clip(unmatched + step, 0, len(series) - 1)
            jump = np.log1p(returns[unmatched])
            left = jump + np.log(np.maximum(1 + returns[others], np.finfo(float).tiny))
            undoes = (series[others] == series[unmatched]) & (np.abs(left) < _REVERSAL_LEEWAY * np.abs(jump))
            newly = undoes & (kinds[others] < 0)
            kinds[others[newly]] = kinds[unmatched[newly]]
            unmatched = unmatched[~undoes]
    return kinds


def _is_off_scale(series: IntArray, returns: FloatArray) -> np.ndarray:
    """By each series' geometric mean move, which a few glitches do not shift."""
    moves = returns != 0
    counts = np.bincount(series, moves)
    sizes = np.bincount(series, np.log(np.abs(np.where(moves, returns, 1)))) / np.maximum(counts, 1)
    judged = counts >= _FEWEST_FOR_SCALE
    if not judged.any():
        return np.zeros(len(series), bool)
    usual = np.quantile(sizes[judged], 0.5, method="lower")
    return (judged & (np.abs(sizes - usual) > np.log(_SCALE)))[series]


def _is_dead(series: IntArray, returns: FloatArray, per_year: int) -> np.ndarray:
    is_dead = np.zeros(len(series), bool)
    flat = np.flatnonzero(returns == 0)
    if len(flat):
        run = np.cumsum(np.concatenate([[False], (np.diff(flat) > 1) | (np.diff(series[flat]) != 0)]))
        ends_series = (flat == len(series) - 1) | (series[flat] != series.take(flat + 1, mode="clip"))
        shortest = max(_DEAD_SHARE_OF_YEAR * per_year, _FEWEST_DEAD) * np.where(np.bincount(run, ends_series), 1, 2)
        is_dead[flat] = (np.bincount(run) >= shortest)[run]
    return is_dead
