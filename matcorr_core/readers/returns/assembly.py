"""Lay returns out as a Panel, with its groups, and say which of them look wrong."""

from collections import defaultdict

import numpy as np
import pandas as pd

from matcorr_core.arrays import FloatArray, IntArray
from matcorr_core.errors import InputError
from matcorr_core.panel import Panel
from matcorr_core.panel.countries import GROUPING_TITLES, country_code, default_grouping, group_countries
from matcorr_core.panel.frequency import DAILY, FROM_DATES, UNDATED, Frequency
from matcorr_core.panel.limits import require_holdable, size_caveat
from matcorr_core.panel.suspects import KINDS, SUSPECTS_KEPT, currency_note, flag_suspects, stocks_note, suspect_events
from matcorr_core.readers import limits
from matcorr_core.readers.observations import Label, Observations
from matcorr_core.readers.returns.periods import FORTNIGHTLY, as_index
from matcorr_core.readers.returns.stocks import portfolio_returns
from matcorr_core.text import count, listing


def screened(
    returns: Observations, frequency: Frequency, drop: bool, notes: list[str]
) -> tuple[Observations, pd.DataFrame]:
    """The returns, without the suspect ones if ``drop``, and the table of suspects. Stocks are judged one by one."""
    infinite = np.flatnonzero(np.isinf(returns["value"]))
    if len(infinite):
        raise InputError(f"{returns.quote(infinite[0])} makes an infinite return. Correct it, or empty the cell.")
    kinds = flag_suspects(returns["series"], returns["value"], frequency.per_year)
    rows, lengths = suspect_events(returns["series"], kinds)
    labels = [returns.label_at(row) for row in rows]
    table = pd.DataFrame(
        {
            "suspect": np.array(list(KINDS))[kinds[rows]],
            **{role: [getattr(label, role) for label in labels] for role in ("country", "industry", "ticker")},
            "date": as_index(returns["day"][rows], frequency),
            "periods": lengths,
            "return": returns["value"][rows],
        }
    )
    if len(table):
        found = listing(f"{kind} ({times})" for kind, times in table["suspect"].value_counts(sort=False).items())
        example = f"{labels[0].describe()}, {table['date'].astype(str)[0]}"
        notes.append(f"{'Suspect values were left out' if drop else SUSPECTS_KEPT}: {found}. The first is {example}.")
    if not drop:
        notes += _stock_notes(returns.take(kinds >= 0), frequency)
    if drop and (kinds >= 0).all():
        raise InputError("Every return is suspect, so none would be left. Check the unit, or keep the suspect values.")
    return returns.take(kinds < 0) if drop else returns, table


def currency_warning(returns: Observations) -> str:
    """A warning if the data states more than one currency; otherwise empty."""
    countries: dict[str, dict[str, None]] = defaultdict(dict)
    for label in returns.used_labels():
        if label.currency:
            countries[label.currency.upper()][label.country] = None
    return currency_note(countries)


def _stock_notes(suspects: Observations, frequency: Frequency) -> list[str]:
    """For each country, the industries and dates that its suspect stocks are averaged into."""
    days: dict[str, dict[str, list[int]]] = defaultdict(lambda: defaultdict(list))
    for row, day in enumerate(suspects["day"]):
        label = suspects.label_at(row)
        if label.ticker:
            days[label.country][label.industry].append(day)
    notes = []
    for country, by_industry in days.items():
        spans = {}
        for industry, own in by_industry.items():
            first, last = as_index(np.array([min(own), max(own)]), frequency).astype(str)
            spans[industry] = first, last
        notes.append(stocks_note(country, spans))
    return notes


def laid_out(
    returns: Observations, weights: FloatArray | None, frequency: Frequency, grouping: str | None, notes: list[str]
) -> Panel:
    """Countries and industries in order of first appearance, over the periods that have any return."""
    used = returns.used_labels()
    countries, industries = (_in_order(returns, used, role) for role in ("country", "industry"))
    require_holdable(len(countries), len(industries), 1)
    periods, last_days = _periods(returns, frequency, notes)
    limits.check_panel(len(countries), len(industries), len(last_days), len(periods))

    rows = [countries.get(one.country, 0) * len(industries) + industries.get(one.industry, 0) for one in returns.labels]
    cells, values = np.array(rows)[returns["label"]] * len(last_days) + periods, returns["value"]
    if any(label.ticker for label in used):
        cells, values = portfolio_returns(cells, values, weights, notes)
    array = np.full((len(countries), len(industries), len(last_days)), np.nan)
    array.reshape(-1)[cells] = values
    groups = _stated_groups(returns, notes) if grouping is None else {}
    groups = groups or _default_groups(list(countries), grouping, notes)
    caveat = size_caveat(*array.shape)
    if caveat:
        notes.append(caveat)
    # Only the dates tell five days a week from seven, or fortnights from half months.
    stored = FROM_DATES if frequency in (DAILY, FORTNIGHTLY) else frequency
    return Panel(array, tuple(countries), tuple(industries), as_index(last_days, frequency), groups, frequency=stored)


def _in_order(returns: Observations, used: list[Label], role: str) -> dict[str, int]:
    """The position of each country or industry that has a return."""
    present = {getattr(label, role) for label in used}
    names = dict.fromkeys(getattr(label, role) for label in returns.labels)
    return {name: at for at, name in enumerate(name for name in names if name in present)}


def _periods(returns: Observations, frequency: Frequency, notes: list[str]) -> tuple[IntArray, IntArray]:
    """Each return's position among the periods that have one, and the last day observed in each of those."""
    offsets = returns["period"] - returns["period"].min()
    is_used = np.bincount(offsets) > 0
    last_days = np.full(len(is_used), returns["day"].min())
    np.maximum.at(last_days, offsets, returns["day"])
    if not is_used.all() and frequency not in (DAILY, FORTNIGHTLY, UNDATED):
        before = as_index(last_days[[np.argmin(is_used) - 1]], frequency)[0].strftime(frequency.date_format)
        empty = count(int((~is_used).sum()), frequency.period)
        notes.append(f"The panel skips {empty} in which no series has a return; the first follows {before}.")
    return (np.cumsum(is_used) - 1)[offsets], last_days[is_used]


def _stated_groups(returns: Observations, notes: list[str]) -> dict[str, tuple[str, ...]]:
    first: dict[str, Label] = {}
    used = returns.used_labels()
    for label in used:
        earlier = first.setdefault(label.country, label) if label.group else label
        if earlier.group != label.group:
            here, there = (_first_place(returns, one) for one in (label, earlier))
            raise InputError(
                f"{label.country} is in both {earlier.group} ({there}) and {label.group} ({here}). "
                "Keep each country in one group, or choose a grouping to use in place of the file's."
            )
    countries = dict.fromkeys(label.country for label in used)
    ungrouped = [country for country in countries if country not in first]
    if first and ungrouped:
        notes.append(f"In no group, because the data gives none: {listing(ungrouped)}.")
    names = dict.fromkeys(label.group for label in first.values())
    return {name: tuple(c for c in countries if c in first and first[c].group == name) for name in names}


def _first_place(returns: Observations, label: Label) -> str:
    rows = np.flatnonzero(np.array([other == label for other in returns.labels])[returns["label"]])
    return returns.place(rows[np.argmin(returns["cell"][rows])]).rpartition(", column")[0] or returns.place(rows[0])


def _default_groups(countries: list[str], grouping: str | None, notes: list[str]) -> dict[str, tuple[str, ...]]:
    if grouping is None and not any(map(country_code, countries)):
        return {}
    grouping = grouping or default_grouping(countries)
    groups = group_countries(countries, grouping)
    if len(countries) > 2:
        notes.append(f"Countries were grouped by {GROUPING_TITLES[grouping]}.")
        ungrouped = [c for c in countries if not any(c in members for members in groups.values())]
        if ungrouped:
            notes.append(f"In no group, because that grouping does not list them: {listing(ungrouped)}.")
    return groups
