"""The pairs and the countries whose correlations moved most in the last year."""

import numpy as np
import pandas as pd

from matcorr_core.analysis.history.contrast import Contrast, movement
from matcorr_core.analysis.history.fit import History
from matcorr_core.document.section import Section
from matcorr_core.errors import InputError
from matcorr_core.inference.time.level import fewest_in
from matcorr_core.inference.time.matched import Matched
from matcorr_core.text import listing

TITLE = "What moved in the last year"
_NO_TEST = "The largest of many moves is large even by chance: this describes, and does not test."


def last_year(history: History) -> Contrast:
    """The latest window against the one that ended a year before."""
    data, window = history.data, history.level.window
    end = data.dates.get_loc(history.level.line.index[-1]) + 1
    earlier_end = _year_before(history, end)
    if earlier_end < window:
        raise InputError(
            f"To show what moved in a year, {data.name} needs {history.periods(window + data.frequency.per_year)}, and "
            f"has {end:,}. Load a longer history, or shorten the window."
        )
    earlier, latest = (data.values[..., stop - window : stop] for stop in (earlier_end, end))
    labels = (f"To {data.period_labels[earlier_end - 1]}", f"To {data.period_labels[end - 1]}")
    contrast = Contrast(data, Matched.of(earlier, latest, fewest_in(window)), labels)
    if contrast.is_empty:
        raise InputError(
            f"No pair of industries in {data.name} has {history.periods(fewest_in(window))} in both the latest window "
            "and that of a year before. Load a longer history, or shorten the window."
        )
    return contrast


def movers_section(history: History) -> Section:
    """The pairs, and the countries if there are several."""
    contrast = last_year(history)
    pair, before, after = contrast.largest_move
    window = f"Correlations over {history.periods(history.level.window)}, a year apart."
    sentences = [
        f"In the last year, mean correlation in {history.data.name} {contrast.movement}.",
        f"The pair that moved most is {pair}, which {movement(before, after)}.",
    ]
    tables = [contrast.pairs_table("moved-pairs", "The pairs that moved most", f"{window} {_NO_TEST}")]
    if len(history.data.countries) - len(contrast.absent) > 1:
        caption = f"{window} Each is the mean over the country's own pairs."
        tables.append(contrast.countries_table("moved-countries", "The countries that moved most", caption))
        country, before, after = tables[-1].frame.iloc[0, :3]
        sentences.append(f"The country that moved most is {country}, where it {movement(before, after)}.")
    notes = []
    if contrast.absent:
        names = listing(contrast.absent, 12)
        notes.append(f"Left out of the last year's moves, with too few returns in one of the two windows: {names}.")
    if not np.isclose(contrast.means[1], history.level.latest):
        notes.append(
            "Only the pairs that a country has in both windows count here, so the mean can differ from the line's."
        )
    return Section(TITLE, tuple(sentences), tables=tuple(tables), notes=tuple(notes))


def _year_before(history: History, end: int) -> int:
    """How many periods lie a year or more before the one at ``end``."""
    dates = history.data.dates
    if not isinstance(dates, pd.DatetimeIndex):
        return end - history.data.frequency.per_year
    # Half a period's grace finds last year's week or month end, whichever day it fell on.
    grace = pd.Timedelta(days=365 / history.data.frequency.per_year / 2)
    return int(np.count_nonzero(dates <= dates[end - 1] - pd.DateOffset(years=1) + grace))
