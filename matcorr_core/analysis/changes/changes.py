"""All that changed, in reading order."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from matcorr_core.analysis.changes import comparison, investing
from matcorr_core.analysis.compare.analysis import analyse
from matcorr_core.analysis.history.fit import fit_history
from matcorr_core.analysis.settings import Settings
from matcorr_core.analysis.world.analysis import analyse_world
from matcorr_core.document.section import Section
from matcorr_core.errors import InputError
from matcorr_core.panel import Panel


@dataclass(frozen=True)
class _Question:
    """An analysis, and how two of its results become sections and plain values."""

    title: str
    analyse: Callable[[Panel, Settings], Any]
    sections: tuple[Callable[[Any, Any], Section], ...]
    summary: Callable[[Any, Any], dict[str, Any]]


#: By their keys in JSON.
_QUESTIONS = {
    "comparison": _Question(
        comparison.VERDICT,
        analyse,
        (comparison.verdict_section, comparison.pairs_section),
        comparison.comparison_summary,
    ),
    "correlation": _Question(
        investing.STANDING, fit_history, (investing.standing_section,), investing.standing_summary
    ),
    "portfolio": _Question(investing.TRADES, analyse_world, (investing.trades_section,), investing.trades_summary),
}


@dataclass(frozen=True, eq=False)
class Changes:
    """The sections to read, and the same findings as plain values.

    A question that the data cannot answer, before or now, has a section that says why and a summary of None.
    """

    sections: tuple[Section, ...]
    summary: dict[str, dict[str, Any] | None]


def changes_between(before: Panel, settings_before: Settings, now: Panel, settings: Settings) -> Changes:
    """Ask every question of the data before an update and after it."""
    sections: list[Section] = []
    summary: dict[str, dict[str, Any] | None] = {}
    for key, question in _QUESTIONS.items():
        try:
            current = question.analyse(now, settings)
            earlier = question.analyse(before, settings_before)
            summary[key] = question.summary(earlier, current)
            sections += [build(earlier, current) for build in question.sections]
        except InputError as error:
            summary[key] = None
            sections.append(Section(question.title, warnings=(f"{question.title} cannot be compared. {error}",)))
    return Changes(tuple(sections), summary)
