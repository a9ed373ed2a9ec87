"""Put a user's holdings on a panel's countries and industries, and say what does not fit."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from matcorr_core.arrays import FloatArray
from matcorr_core.errors import InputError
from matcorr_core.panel import Panel
from matcorr_core.readers.holdings import Holdings, loose_key, name_finder
from matcorr_core.text import listing

UNMATCHED_COLUMNS = ["country", "industry", "share", "reason"]


class Matched(NamedTuple):
    """Holdings on a panel's labels.

    ``weights`` is shaped (countries, industries) and adds up to 1. ``capital`` is the money behind it, if known.
    ``unmatched`` has the country, industry, share of all the holdings, and reason of each position left out.
    """

    weights: FloatArray
    capital: float | None
    unmatched: pd.DataFrame
    notes: tuple[str, ...]


def match_holdings(holdings: Holdings, panel: Panel) -> Matched:
    """Put each position on its country and industry. What matches is taken as the whole portfolio."""
    find_country, find_industry = name_finder(panel.countries, "country"), name_finder(panel.industries, "industry")
    total = sum(amount for _, _, amount in holdings.positions)
    amounts = np.zeros(panel.shape[:2])
    unmatched = []
    respelled: dict[str, str] = {}
    for country, industry, amount in holdings.positions:
        row = 0 if not country and len(panel.countries) == 1 else find_country(country)
        column = find_industry(industry)
        if row is None or column is None:
            sort, label = ("country", country) if row is None else ("industry", industry)
            reason = f"The data has no {sort} called {label}" if label else f"It names no {sort} that the data has"
            unmatched.append((country, industry, amount / total, reason))
            continue
        amounts[row, column] += amount
        respelled |= {country: panel.countries[row], industry: panel.industries[column]}

    left_out = pd.DataFrame(unmatched, columns=UNMATCHED_COLUMNS)
    matched = float(amounts.sum())
    if matched <= 0:
        raise InputError(
            f"None of the holdings' value is in the data. {left_out['reason'].iloc[0]}. Use the data's own names, "
            f"such as {panel.countries[0]} and {panel.industries[0]}; the template has them all."
        )
    notes = list(holdings.notes)
    changes = [f"{old} as {new}" for old, new in respelled.items() if old and loose_key(old) != loose_key(new)]
    if changes:
        notes.append(f"In the holdings, these were read: {listing(changes, 12)}.")
    if not holdings.in_money and abs(total - 1) > 5e-5:
        notes.append(f"The holdings add up to {total:.2%}, and were scaled to 100%.")
    return Matched(amounts / matched, matched if holdings.in_money else None, left_out, tuple(notes))
