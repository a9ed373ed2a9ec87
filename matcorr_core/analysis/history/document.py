"""All that is worth taking away from the History page: as a document, as plain values and as a script."""

from collections.abc import Callable
from dataclasses import asdict, replace
from functools import partial
from typing import Any

import numpy as np

from matcorr_core.analysis.describe import all_notes, all_warnings, records, settings_table
from matcorr_core.analysis.history import breaks, falls, movers
from matcorr_core.analysis.history.fit import PREFIX, History
from matcorr_core.analysis.history.standing import standing_headline, standing_section, standing_values
from matcorr_core.document.script import Script, call
from matcorr_core.document.section import Document, Section
from matcorr_core.errors import InputError
from matcorr_core.inference.results import HypothesisResult
from matcorr_core.inference.time.down_markets import SHORTEST_TEST
from matcorr_core.inference.time.level import CorrelationHistory
from matcorr_core.inference.time.search import SHORTEST_SCAN
from matcorr_core.text import level_text


class HistoryReport:
    """Every section of the page. One that these data do not allow says why, and the others still stand."""

    def __init__(self, history: History, progress: Callable[[float, str], object] = lambda *_: None) -> None:
        self.history = history
        self.breaks: breaks.Breaks | None = None
        self.falls: falls.Falls | None = None
        progress(0, breaks.TITLE)
        self._of_breaks = Section.attempted(breaks.TITLE, self._scan)
        progress(0.6, falls.TITLE)
        self._of_falls = Section.attempted(falls.TITLE, self._test_falls)
        self._standing = standing_section(history)
        moved = Section.attempted(movers.TITLE, partial(movers.movers_section, history))
        around = self.breaks.shown.section() if self.breaks and self.breaks.shown else None
        self.sections = tuple(filter(None, (self._standing, moved, self._of_breaks, around, self._of_falls)))

    def document(self) -> Document:
        """For the report, the workbook, the slides and the folder."""
        history, (headline, *details) = self.history, self._standing.sentences
        verdicts = [f"{test.headline} {test.missed}".strip() for test in (self.breaks, self.falls) if test]
        pictures = self._of_breaks.pictures or self._standing.pictures
        brief = Section(headline, (*details, *verdicts), history.doubts, pictures)
        settings = settings_table(history.panel, _choices(history), PREFIX)
        title = f"Correlation through time in {history.data.name}"
        return Document(title, history.provenance, brief, self.sections, settings, history_script(history))

    def summary(self) -> dict[str, Any]:
        """For JSON. A part that these data do not allow is None, and ``warnings`` then says why."""
        history = self.history
        return {
            "verdict": standing_headline(history),
            "countries": history.data.countries,
            "window": history.level.window,
            "level": _level_values(history, history.level),
            "groups": {name: _level_values(history, level) for name, level in history.groups.items()},
            "last_year": _last_year_values(history),
            "scan": _scan_values(self.breaks) if self.breaks else None,
            "falling_markets": _falls_values(self.falls) if self.falls else None,
            "source": history.panel.source,
            "simulated": history.panel.simulated,
            "warnings": self.warnings,
            "notes": self.notes,
            "settings": asdict(history.settings),
        }

    @property
    def warnings(self) -> list[str]:
        """Each section's, once."""
        return all_warnings(self.sections)

    @property
    def notes(self) -> list[str]:
        """The data's and each section's, once."""
        return all_notes(self.history.panel, self.sections)

    def _scan(self) -> Section:
        self.breaks = breaks.find_breaks(self.history)
        section = self.breaks.section()
        # With no break to mark, the chart would only repeat that of the first section.
        return section if self.breaks.found else replace(section, pictures=())

    def _test_falls(self) -> Section:
        self.falls = falls.compare_falls(self.history)
        return self.falls.section()


def history_script(history: History) -> Script:
    """The lines and, where the history is long enough for them, the scan and the falling-market test."""
    window, periods = history.level.window, len(history.data.dates)
    level = {"alpha": history.settings.thresholds.alpha}
    lines = [f"history = mc.correlation_history(data, window={window})", "print(history)"]
    lines += [f"print(mc.correlation_history(data.group({name!r}), window={window}))" for name in history.groups]
    if periods >= SHORTEST_SCAN:
        lines += ["", call("scan = mc.correlation_breaks", "data", breaks.scan_options(history) | level), "print(scan)"]
    if periods >= SHORTEST_TEST:
        test = call("falls = mc.down_market_test", "data", falls.falls_options(history) | level)
        lines += ["", test, "print(falls)", "print(falls.industries)"]
    return Script.of(history.panel, {"data": history.data}, *lines, prefix=PREFIX)


def _choices(history: History) -> list[tuple[str, str]]:
    data, settings = history.data, history.settings
    return [
        ("History of", data.name),
        ("Countries", ", ".join(data.countries)),
        ("Industries", ", ".join(data.industries)),
        ("Date window", data.span),
        ("Window of the line", history.periods(history.level.window)),
        ("Significance level", level_text(settings.thresholds.alpha)),
        ("Random reshuffles: breaks", str(settings.history.resamples)),
        ("Random reshuffles: falling markets", str(settings.method.resamples)),
        ("Seed", str(settings.method.seed)),
    ]


def _level_values(history: History, level: CorrelationHistory) -> dict[str, Any]:
    dates = [history.label(date) for date in level.line.index]
    return {**standing_values(history, level), "line": dict(zip(dates, level.line, strict=True))}


def _last_year_values(history: History) -> dict[str, Any] | None:
    try:
        contrast = movers.last_year(history)
    except InputError:
        return None
    pairs, countries = contrast.pairs_table("", "", "").frame, contrast.countries_table("", "", "").frame
    return {
        "correlations": contrast.means.tolist(),
        "pairs": [{"industries": row[:2], "correlations": row[2:4]} for row in pairs.itertuples(index=False)],
        "countries": [{"country": row[0], "correlations": row[1:3]} for row in countries.itertuples(index=False)],
    }


def _scan_values(found: breaks.Breaks) -> dict[str, Any]:
    label = found.history.label
    rows = [
        {
            "kind": each.kind,
            "date": each.label,
            "earliest": label(each.earliest),
            "latest": label(each.latest),
            "pvalue": each.pvalue,
            "correlations": [_known(mean) for mean in each.contrast.means],
        }
        for each in found.found
    ]
    level, pattern = _test_values(found.scan.level), _test_values(found.scan.pattern)
    return {"verdict": found.headline, "level": level, "pattern": pattern, "breaks": rows}


def _falls_values(found: falls.Falls) -> dict[str, Any]:
    falling, rising = found.result.mean_correlations
    industries = records(found.result.industries.reset_index(names="industry"))
    values = {"falling": falling, "rising": rising, "industries": industries}
    return {"verdict": found.headline, **_test_values(found.result), **values}


def _test_values(result: HypothesisResult) -> dict[str, Any]:
    numbers = {"statistic": _known(result.statistic), "pvalue": _known(result.pvalue)}
    return {"null_hypothesis": result.null_hypothesis, **numbers, "reject": result.reject}


def _known(number: float) -> float | None:
    return None if np.isnan(number) else float(number)
