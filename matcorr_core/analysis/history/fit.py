"""The returns whose history is shown, and their mean correlation through time. Nothing here resamples."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from matcorr_core.analysis.history.settings import HistorySettings
from matcorr_core.analysis.settings import Settings
from matcorr_core.document.provenance import Provenance
from matcorr_core.errors import InputError
from matcorr_core.inference.time.level import CorrelationHistory, correlation_history
from matcorr_core.inference.time.preparation import trimmed
from matcorr_core.panel import Panel
from matcorr_core.panel.suspects import doubts
from matcorr_core.panel.validation import without_constant_series
from matcorr_core.text import count, listing

PREFIX = "history-"


@dataclass(frozen=True, eq=False)
class History:
    """One country, one group or everything, through time.

    Attributes
    ----------
    panel : Panel
        All the data, as loaded.
    data : Panel
        The subject's returns, under its name.
    level : CorrelationHistory
    groups : dict of str to CorrelationHistory
        Each group's own line, where the subject is everything.
    notes : tuple of str
        What was left out of ``data``.
    """

    panel: Panel
    settings: Settings
    data: Panel
    level: CorrelationHistory
    groups: dict[str, CorrelationHistory]
    notes: tuple[str, ...]

    @property
    def provenance(self) -> Provenance:
        """The source and the dates."""
        return Provenance.of(self.data)

    @cached_property
    def doubts(self) -> tuple[str, ...]:
        """What is suspect in these returns."""
        return doubts(self.data)

    def label(self, date: object) -> str:
        """One of the subject's dates, as users read it."""
        return self.data.period_labels[self.data.dates.get_loc(date)]

    def periods(self, number: int) -> str:
        """Such as ``36 months``."""
        return count(number, self.data.frequency.period)


def fit_history(panel: Panel, settings: Settings) -> History:
    """Cut out the subject that ``settings`` choose, and follow its mean correlation and its groups'."""
    chosen, lost = _subject(settings.selection.in_use(panel), settings.history)
    varying, constant = without_constant_series(chosen)
    data, empty = _with_returns(trimmed(varying))
    level = correlation_history(data, settings.history.window)
    notes = [*lost, *constant, *empty, *level.notes]
    if settings.method.remove_market:
        notes.append("The market return is left in here: how closely industries follow it is what this page shows.")
    groups = {}
    for name, members in data.groups.items():
        if len(members) == len(data.countries):
            continue
        try:
            groups[name] = correlation_history(data.group(name), level.window)
            notes += groups[name].notes
        except InputError:
            notes.append(
                f"{name} has no line: it is too short for a window of {count(level.window, data.frequency.period)}."
            )
    return History(panel, settings, data, level, groups, tuple(notes))


def _with_returns(panel: Panel) -> tuple[Panel, tuple[str, ...]]:
    """``panel`` without the countries and industries that have no returns, and a note that names them."""
    has_country, has_industry = panel.observed.any(axis=(1, 2)), panel.observed.any(axis=(0, 2))
    empty = [*np.compress(~has_country, panel.countries), *np.compress(~has_industry, panel.industries)]
    if not empty:
        return panel, ()
    countries, industries = np.compress(has_country, panel.countries), np.compress(has_industry, panel.industries)
    kept = panel.select(countries=countries.tolist(), industries=industries.tolist())
    return kept, (f"Left out, with no returns in {panel.name}: {listing(empty, 12)}.",)


def _subject(panel: Panel, choices: HistorySettings) -> tuple[Panel, tuple[str, ...]]:
    """The chosen country or group. Otherwise everything, with a note if the choice has left the data."""
    if choices.country is not None and choices.country in panel.countries:
        return panel.select(countries=[choices.country], name=choices.country), ()
    if choices.group is not None and choices.group in panel.groups:
        return panel.group(choices.group), ()
    present = np.compress(panel.observed.any(axis=(1, 2)), panel.countries).tolist()
    name = present[0] if len(present) == 1 else f"the {len(present)} countries" if present else "the data"
    lost = choices.country or choices.group
    notes = (f"The data no longer has {lost}, so this is the history of {name}.",) if lost else ()
    return panel.select(name=name), notes
