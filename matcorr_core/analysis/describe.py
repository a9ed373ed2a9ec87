"""What every report says beside its findings, so that a reader can tell what was done: notes, warnings and settings."""

from collections.abc import Iterable
from dataclasses import asdict, replace
from typing import Any

import pandas as pd

from matcorr_core.analysis.compare.analysis import Analysis
from matcorr_core.analysis.portfolio.backtest import backtest_options, backtest_panel
from matcorr_core.analysis.portfolio.fit import single_countries
from matcorr_core.analysis.wording import SETTINGS
from matcorr_core.document.provenance import Provenance
from matcorr_core.document.section import Section
from matcorr_core.document.table import Table
from matcorr_core.panel import Panel
from matcorr_core.panel.suspects import MIXED_CURRENCIES, SUSPECTS_KEPT
from matcorr_core.portfolio.settings import PortfolioSettings
from matcorr_core.text import level_text
from matcorr_core.version import VERSION

#: The settings that the pages show in percent.
_SHARES = ("alpha", "confidence", "pooled_share", "max_weight", "min_weight")


def reading_notes(panel: Panel) -> list[str]:
    """How the data was read, without the warnings, which are given anew for what is selected."""
    return [note for note in panel.notes if not note.startswith((SUSPECTS_KEPT, MIXED_CURRENCIES))]


def all_notes(panel: Panel, sections: Iterable[Section]) -> list[str]:
    """How the data was read, and each section's notes, once."""
    own = (note for section in sections for note in section.notes)
    return list(dict.fromkeys([*reading_notes(panel), *own]))


def all_warnings(sections: Iterable[Section]) -> list[str]:
    """Each section's warnings, once."""
    return list(dict.fromkeys(warning for section in sections for warning in section.warnings))


def small_print(warnings: Iterable[str], notes: Iterable[str], provenance: Provenance) -> list[str]:
    """The lines that end a command's text."""
    return [*(f"Warning: {text}" for text in warnings), *(f"Note: {text}" for text in notes), provenance.text]


def records(frame: pd.DataFrame) -> list[dict[Any, Any]]:
    """The rows as plain values for JSON, with None for what is not known."""
    return frame.astype(object).where(frame.notna(), None).to_dict("records")


def settings_table(panel: Panel, choices: Iterable[tuple[str, str]], prefix: str = "") -> Table:
    """What was loaded, and then ``choices``, each as a label and a value."""
    rows = [
        ("Data", panel.source or "Own data"),
        ("As loaded", panel.describe()),
        *(("Note on the data", note) for note in panel.notes),
        *choices,
        ("Made with", f"matcorr {VERSION}"),
    ]
    return Table.of_rows(f"{prefix}settings", "Data and settings", ("Setting", "Value"), rows)


def comparison_settings(analysis: Analysis) -> Table:
    """Every choice behind a comparison and its portfolios."""
    fit, settings = analysis.fit, analysis.settings
    rows = [
        ("Compared", fit.kind.label),
        *((side.name, ", ".join(side.countries)) for side in fit.sides),
        ("Industries", ", ".join(fit.sides[0].industries)),
        ("Date window", fit.selection.window(fit.panel).span),
    ]
    in_force = replace(settings, portfolio=_in_force(analysis))
    for part in ("method", "thresholds", "portfolio"):
        for name, value in asdict(getattr(in_force, part)).items():
            label, when_unset = SETTINGS[f"{part}.{name}"]
            is_share = name in _SHARES and value is not None
            rows.append((label, level_text(value) if is_share else _in_words(value, when_unset)))
    return settings_table(fit.panel, rows)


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
