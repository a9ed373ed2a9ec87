"""Cut out the countries that the Markets page is about, group them and rank them."""

from dataclasses import dataclass, replace

import pandas as pd

from matcorr_core.analysis.settings import Settings
from matcorr_core.document.palette import GREY, GROUPS, Colour
from matcorr_core.document.provenance import Provenance
from matcorr_core.inference.calibrated import FEWEST_PERIODS
from matcorr_core.inference.calibrated.preparation import TooFewCountriesError
from matcorr_core.inference.ranking import rank_countries
from matcorr_core.panel import Panel
from matcorr_core.panel.countries import GROUPINGS, group_countries
from matcorr_core.panel.suspects import doubts
from matcorr_core.panel.validation import without_constant_series
from matcorr_core.text import count, listing

FEWEST_COUNTRIES = 2
UNGROUPED = "No group"
#: What each way to group the countries is called; None stands for the data's own groups.
GROUPING_LABELS = {
    None: "The data's groups",
    "regions": "Regions",
    "today": "Developed and emerging",
    "paper": "Developed and emerging, as published",
    "euro": "Euro area and the rest",
}


@dataclass(frozen=True, eq=False)
class Markets:
    """The countries in use, ranked.

    Attributes
    ----------
    panel : Panel
        The data as it was loaded.
    data : Panel
        Every country, on the chosen industries and dates, in the groups of ``grouping``.
    grouping : str or None
        The one in force, which is not the one chosen if that does not apply to these countries.
    ranking : DataFrame
        As `rank_countries` gives it, with each country's ``group``.
    notes : tuple of str
        What was left out of ``data``.
    """

    panel: Panel
    settings: Settings
    data: Panel
    grouping: str | None
    ranking: pd.DataFrame
    notes: tuple[str, ...]

    @property
    def provenance(self) -> Provenance:
        """The source, and the dates in use."""
        return Provenance.of(self.data)

    @property
    def doubts(self) -> tuple[str, ...]:
        """What is suspect in these returns."""
        return doubts(self.data)

    @property
    def colours(self) -> dict[str, Colour]:
        """Each ranked group's colour. The two sides of the comparison keep theirs."""
        sides = [side.name for side in self.settings.selection.sides]
        groups = list(self.data.groups)
        if set(sides) <= set(groups):
            groups = list(dict.fromkeys([*sides, *groups]))
        colours = {group: GROUPS[position % len(GROUPS)] for position, group in enumerate(groups)}
        ranked = set(self.ranking["group"])
        return {group: colour for group, colour in {UNGROUPED: GREY, **colours}.items() if group in ranked}


def fit_markets(panel: Panel, settings: Settings) -> Markets:
    """Rank the countries. This is quick; the test of the groups is not part of it."""
    data, notes = without_constant_series(replace(settings.selection.in_use(panel), name="the data"))
    offered = groupings_for(panel)
    grouping = settings.markets.grouping if settings.markets.grouping in offered else offered[0]
    if grouping:
        data = data.with_groups(group_countries(data.countries, grouping))
    if settings.markets.grouping not in (None, grouping):
        chosen = GROUPING_LABELS[settings.markets.grouping]
        notes += (f'"{chosen}" does not divide these countries, so they are not grouped that way.',)
    if settings.method.remove_market:
        notes += ("Each country's market is kept in here, because it is what is being compared.",)
    ranking = rank_countries(data, 1 - settings.thresholds.alpha)
    if len(ranking) < FEWEST_COUNTRIES:
        raise TooFewCountriesError(
            f"Comparing markets needs at least {FEWEST_COUNTRIES} countries, each with {_enough(data)}, and the data "
            f"has only {ranking.index[0]}. Load more countries."
        )
    ranking["group"] = [data.group_of.get(country, UNGROUPED) for country in ranking.index]
    return Markets(panel, settings, data, grouping, ranking, notes)


def groupings_for(panel: Panel) -> list[str | None]:
    """The groupings that divide these countries, the data's own first. Only that one, if none does."""
    usual = [name for name in GROUPING_LABELS if name in GROUPINGS and len(group_countries(panel.countries, name)) > 1]
    return [None, *usual] if panel.groups or not usual else [*usual]


def unranked_note(markets: Markets) -> tuple[str, ...]:
    """A note on the countries that have too little to be ranked."""
    names = [country for country in markets.data.countries if country not in markets.ranking.index]
    return (f"Not ranked, without {_enough(markets.data)}: {listing(names, 12)}.",) if names else ()


def _enough(data: Panel) -> str:
    return f"{count(FEWEST_PERIODS, data.frequency.period)} of two industries"
