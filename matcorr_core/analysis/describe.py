"""An analysis's verdict and settings as tables, so that a reader can tell what was done."""

from collections.abc import Sequence
from dataclasses import asdict, replace

from matcorr_core.analysis.compare.analysis import Analysis
from matcorr_core.analysis.compare.selection import window_of
from matcorr_core.analysis.compare.verdict import verdict
from matcorr_core.analysis.portfolio.backtest import backtest_options, backtest_panel
from matcorr_core.analysis.portfolio.fit import single_countries
from matcorr_core.analysis.wording import MODES, SETTINGS
from matcorr_core.document.table import Table
from matcorr_core.portfolio.settings import PortfolioSettings
from matcorr_core.version import VERSION


def verdict_table(analysis: Analysis, remarks: Sequence[tuple[str, str]]) -> Table:
    """The verdict's sentences, then further ``remarks`` as a subject and a sentence each."""
    words = verdict(analysis)
    rows = [
        ("Verdict", words.headline),
        ("Calibrated test", words.calibrated),
        ("Its null hypothesis", analysis.calibrated.null_hypothesis),
        ("The paper's test", words.paper),
        *([("Why they disagree", words.disagreement)] if words.disagreement else []),
        *remarks,
    ]
    return _two_columns("verdict", "{} against {}".format(*analysis.names), ("Subject", "Finding"), rows)


def settings_table(analysis: Analysis) -> Table:
    """The data's source, and every setting."""
    fit = analysis.fit
    rows = [
        ("Data", fit.panel.source or "Own data"),
        ("As loaded", fit.panel.describe()),
        *(("Note on the data", note) for note in fit.panel.notes),
        ("Compared", MODES[fit.selection.mode]),
        *((side.name, ", ".join(side.countries)) for side in fit.sides),
        ("Industries", ", ".join(fit.sides[0].industries)),
        ("Date window", window_of(fit.panel, fit.selection).span),
    ]
    for section, settings in asdict(replace(analysis.settings, portfolio=_in_force(analysis))).items():
        if section != "selection":
            for name, value in settings.items():
                label, when_unset = SETTINGS[f"{section}.{name}"]
                rows.append((label, _in_words(value, when_unset)))
    rows.append(("Made with", f"matcorr {VERSION}"))
    return _two_columns("settings", "Data and settings", ("Setting", "Value"), rows)


def _in_force(analysis: Analysis) -> PortfolioSettings:
    """The portfolio settings with defaults worked out, and without a country that is no longer selected."""
    fit, chosen = analysis.fit, analysis.settings.portfolio
    options, selected = backtest_options(fit, chosen), backtest_panel(fit).countries
    return replace(
        chosen,
        country=chosen.country if chosen.country in single_countries(fit) else None,
        backtest_country=chosen.backtest_country if chosen.backtest_country in selected else None,
        **{name: options[name] for name in ("window", "rebalance_every", "excluded")},
    )


def _in_words(value: object, when_unset: str) -> str:
    if value is None or value == ():
        return when_unset
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        return f"{value:g}"
    return ", ".join(value) if isinstance(value, tuple) else str(value)


def _two_columns(name: str, title: str, headings: tuple[str, str], rows: list[tuple[str, str]]) -> Table:
    columns = zip(headings, zip(*rows, strict=True), strict=True)
    return Table.of(name, title, {heading: (list(cells), None) for heading, cells in columns})
