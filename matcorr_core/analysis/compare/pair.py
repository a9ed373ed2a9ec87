"""One pair of industries up close: country by country, and through time."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from matcorr_core.analysis.compare.analysis import Analysis
from matcorr_core.analysis.compare.findings import Mark
from matcorr_core.analysis.compare.fit import Fit
from matcorr_core.document.chart import Axis, Chart, Dots, Line, Plot, Rows
from matcorr_core.document.palette import SIDES
from matcorr_core.document.provenance import Provenance
from matcorr_core.document.table import CORRELATION, DIFFERENCE
from matcorr_core.inference.calibrated import FEWEST_PERIODS, country_correlations, rolling_correlation
from matcorr_core.text import count, pvalue_clause

_ROLLING_YEARS = 3


@dataclass(frozen=True, eq=False)
class PairDetail:
    """Tuples hold the first side, then the second.

    Attributes
    ----------
    by_country : pair of DataFrame
        Each country's own ``correlation``, and its number of ``periods``.
    rolling : pair of Series
    window : str
        The length of the rolling window, in words.
    """

    pair: str
    names: tuple[str, str]
    by_country: tuple[pd.DataFrame, ...]
    rolling: tuple[pd.Series, ...]
    window: str


def pair_detail(fit: Fit, industry: str, other: str) -> PairDetail:
    """Everything about one pair, from observed returns alone."""
    sides = fit.tested
    frequency = sides[0].frequency
    shortest = min(len(side.dates) for side in sides)
    window = min(max(_ROLLING_YEARS * frequency.per_year, 12), max(shortest // 2, 12))
    return PairDetail(
        f"{industry} and {other}",
        fit.calibrated.names,
        tuple(country_correlations(side, industry, other).dropna() for side in sides),
        tuple(rolling_correlation(side, industry, other, window) for side in sides),
        count(window, frequency.period),
    )


def pair_sentence(analysis: Analysis, industry: str, other: str) -> str:
    """What was found for one pair, with its correlations and their interval."""
    findings = analysis.findings
    cell = findings.industries.index(industry), findings.industries.index(other)
    mark = Mark(findings.marks[cell])
    if mark == Mark.NOT_TESTABLE:
        period = analysis.fit.panel.frequency.period
        return f"Not testable: too few countries have both industries for {count(FEWEST_PERIODS, period)} or more."
    first, second = (CORRELATION(side[cell]) for side in findings.correlations)
    numbers = f"{first} in {analysis.names[0]}, against {second}"
    finding = f"{findings.legend[mark]}. {findings.qualified('Correlation')} {numbers}"
    if analysis.calibrated.level_caveat:
        return f"{finding}."
    pvalue, lower, upper = (evidence.values[cell] for evidence in findings.evidence)
    return (
        f"{finding}; the difference lies between "
        f"{DIFFERENCE(lower)} and {DIFFERENCE(upper)} (adjusted {pvalue_clause(pvalue)})."
    )


def countries_chart(detail: PairDetail, provenance: Provenance) -> Chart:
    """Each country's own correlation as a dot, one row a side."""
    dots = []
    for row, (countries, colour) in enumerate(zip(detail.by_country, SIDES, strict=True)):
        own = countries["correlation"].sort_values()
        # Neighbouring dots take turns at five heights, so that none hides another.
        offsets = np.resize([0, 0.24, -0.12, 0.12, -0.24], len(own))
        dots.append(Dots(own, row + offsets, colour=colour.faded(0.85), labels=list(own.index)))
    plot = Plot(dots, Axis("Each country's correlation"), Rows(detail.names))
    return Chart("pair-countries", f"{detail.pair}, country by country", "", provenance, [plot], height=150)


def rolling_chart(detail: PairDetail, provenance: Provenance) -> Chart:
    """The rolling correlation on each side."""
    lines = [
        Line(series.index, series, name, colour)
        for name, series, colour in zip(detail.names, detail.rolling, SIDES, strict=True)
    ]
    plot = Plot(lines, Axis(f"Correlation over the last {detail.window}"))
    several = any(len(countries) > 1 for countries in detail.by_country)
    subtitle = "The average of the countries that have the pair at each date." if several else ""
    return Chart("pair-rolling", f"{detail.pair}, through time", subtitle, provenance, [plot], height=230)
