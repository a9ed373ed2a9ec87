"""The series of a panel as lines of growth, in which a misreading shows at a glance."""

import numpy as np

from matcorr_core.document.chart import Axis, Chart, Line, Plot
from matcorr_core.document.palette import GREY, SERIES
from matcorr_core.document.provenance import Provenance
from matcorr_core.document.table import INTEGER
from matcorr_core.panel import Panel
from matcorr_core.readers.formats.grid import spread
from matcorr_core.text import count

_MOST_LINES, _MOST_POINTS = 40, 300
_START = 100
#: A loss of everything, or more, has no place on a logarithmic axis. Nor has a gain beyond any number.
_LOWEST_GROWTH, _WIDEST_LOG = 1e-3, 30


def growth_chart(panel: Panel) -> Chart:
    """What 100 would have become in each series. Of many, those that end highest and lowest are drawn."""
    held = np.argwhere(panel.observed.any(axis=2))
    returns = panel.values[held[:, 0], held[:, 1]]
    logs = np.nancumsum(np.log(np.maximum(1 + returns, _LOWEST_GROWTH)), axis=1).clip(-_WIDEST_LOG, _WIDEST_LOG)
    ranked = np.argsort(-logs[:, -1], kind="stable")
    drawn = ranked[spread(len(ranked), _MOST_LINES)]
    points = spread(len(panel.dates), _MOST_POINTS)
    is_few = len(held) <= len(SERIES)
    named = sorted(drawn) if is_few else [drawn[0], drawn[-1]]
    colours = dict(zip(named, reversed(SERIES), strict=False))

    def name(series: int) -> str:
        country, industry = panel.countries[held[series, 0]], panel.industries[held[series, 1]]
        return industry if len(panel.countries) == 1 else f"{industry} in {country}"

    def line(series: int) -> Line:
        levels = np.where(np.isnan(returns[series]), np.nan, _START * np.exp(logs[series]))[points]
        if series in colours:
            return Line(panel.dates[points], levels, name(series), colours[series], width=1.6)
        return Line(panel.dates[points], levels, colour=GREY.faded(0.35), width=1)

    lines = [line(series) for series in [*(series for series in drawn if series not in colours), *named]]
    highest, lowest = (f"{_START * np.exp(logs[series, -1]):,.0f} in {name(series)}" for series in ranked[[0, -1]])
    title = f"As read, 100 became {highest}" if len(held) == 1 else f"As read, 100 became {highest}, and {lowest}"
    some = f"{len(drawn)} of the " if len(drawn) < len(held) else ""
    subtitle = f"{some}{count(len(held), 'series')}, each from its start. A leap or a flat stretch may be a fault."
    is_wide = bool(np.ptp(logs) > np.log(10))
    plot = Plot(lines, Axis(format=INTEGER), Axis("Value of 100", INTEGER, logarithmic=is_wide))
    return Chart("series", title, subtitle, Provenance.of(panel), [plot], height=240)
