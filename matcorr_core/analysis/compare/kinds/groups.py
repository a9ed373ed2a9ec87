"""Two groups of countries."""

from dataclasses import replace

from matcorr_core.analysis.compare.kinds.countries import require_two_countries
from matcorr_core.analysis.compare.kinds.kind import Kind
from matcorr_core.analysis.settings import Selection, Side
from matcorr_core.inference.calibrated import CalibratedResult
from matcorr_core.inference.calibrated.country_permutation import METHOD as PERMUTATION
from matcorr_core.panel import Panel
from matcorr_core.text import count, listing


class Groups(Kind):
    """Groups of the data, or any two lists of countries under names of the user's own."""

    mode = "groups"
    label = "Two groups"
    chosen_by = "groups"
    is_grouping = True
    everyone = "Both groups"

    def suits(self, panel: Panel) -> bool:
        return len(panel.groups) > 1 and len(panel.countries) > 2

    def default(self, panel: Panel) -> Selection:
        require_two_countries(panel)
        if len(panel.groups) > 1:
            return between_groups(panel, *list(panel.groups)[:2])
        half = len(panel.countries) // 2
        return Selection(self.mode, (Side("Group A", panel.countries[:half]), Side("Group B", panel.countries[half:])))

    def left_out(self, selection: Selection, panel: Panel) -> tuple[str, ...]:
        """Other groups by name, and then any other countries."""
        rest = set(panel.countries) - {country for side in selection.sides for country in side.countries}
        groups = {name: countries for name, countries in panel.groups.items() if set(countries) <= rest}
        rest -= {country for countries in groups.values() for country in countries}
        names = [self.side_label(Side(name, countries)) for name, countries in groups.items()]
        names += [country for country in panel.countries if country in rest]
        return (f"Left out, on neither side: {listing(names, 8)}.",) if names else ()

    def _same_side(self, side: Side, before: Panel, after: Panel) -> Side:
        """A side that was one of the data's groups follows the data."""
        if before.groups.get(side.name) == side.countries:
            return replace(side, countries=after.groups.get(side.name, ()))
        return super()._same_side(side, before, after)

    def side_label(self, side: Side) -> str:
        return f"{side.name} ({count(len(side.countries), 'country')})"

    def limit_of_finding(self, result: CalibratedResult) -> str:
        if result.method == PERMUTATION:
            return ""
        return "With so few countries, this shows that these markets differ, not that their grouping is why."

    def further_step(self) -> str:
        return "Read the verdict as being about these markets alone, or compare two larger groups."


def between_groups(panel: Panel, first: str, second: str) -> Selection:
    """Two of the panel's own groups."""
    one, other = (Side(name, panel.group(name).countries) for name in (first, second))
    return Selection(Groups.mode, (one, other))
