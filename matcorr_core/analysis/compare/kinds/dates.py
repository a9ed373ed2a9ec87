"""The same countries over two ranges of dates."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from matcorr_core.analysis.compare.kinds.kind import Kind
from matcorr_core.analysis.settings import Method, Selection, Side
from matcorr_core.errors import InputError
from matcorr_core.inference.calibrated import FEWEST_PERIODS, CalibratedResult, date_range_test
from matcorr_core.panel import Panel
from matcorr_core.text import count


class DateRanges(Kind):
    """One country or many, earlier against later."""

    mode = "dates"
    label = "Two date ranges"
    chosen_by = "ranges"
    shares_countries = True

    def suits(self, panel: Panel) -> bool:
        return True

    def default(self, panel: Panel) -> Selection:
        return _halves(panel, panel.countries)

    def require_separate(self, first: Panel, second: Panel) -> None:
        shared = len(first.dates.intersection(second.dates))
        if shared:
            raise InputError(
                f"The two date ranges share {count(shared, first.frequency.period)}. End one before the other begins."
            )

    def test(self, method: Method) -> Callable[..., CalibratedResult]:
        return date_range_test

    def within_window(self, selection: Selection, panel: Panel) -> Selection:
        """The ranges cut to the window; the window's two halves if one would be too short."""
        window, countries = selection.window(panel), selection.sides[0].countries
        first, second = _remaining_periods(selection, panel, window)
        if min(len(first), len(second)) < FEWEST_PERIODS:
            return selection.with_sides(_halves(window, countries))
        return selection.with_sides(between_dates(countries, first, second))

    def carried_over(self, selection: Selection, before: Panel, after: Panel) -> Selection | None:
        countries = self._same_side(selection.sides[0], before, after).countries
        first, second = _remaining_periods(selection, before, after)
        return between_dates(countries, first, second) if countries and first and second else None

    def _same_side(self, side: Side, before: Panel, after: Panel) -> Side:
        """A side that was all of the data follows the data."""
        if side.countries == before.countries:
            return replace(side, countries=after.countries)
        return super()._same_side(side, before, after)

    def scope(self, selection: Selection) -> str:
        countries = selection.sides[0].countries
        return countries[0] if len(countries) == 1 else count(len(countries), "country")

    def difference_clause(self, subject: str, higher: str | None, names: tuple[str, str]) -> str:
        return super().difference_clause(subject, higher, names).replace(" move together ", " moved together ", 1)

    def limit_of_finding(self, result: CalibratedResult) -> str:
        return (
            "Correlation wanders, so most pairs of periods differ: this does not show that the change lasts, nor "
            "that it came on the date between them."
        )

    def further_step(self) -> str:
        return "To see whether any date stands out, look for breaks on the History page."


def between_dates(countries: Sequence[str], first: Sequence[str], second: Sequence[str]) -> Selection:
    """The same countries over two ranges, each running from the first to the last of the periods given."""
    one, other = (
        Side(f"{dates[0]} to {dates[-1]}", tuple(countries), dates[0], dates[-1]) for dates in (first, second)
    )
    return Selection(DateRanges.mode, (one, other))


def split_at(panel: Panel, date: str) -> Selection:
    """The periods before ``date`` against those from it on."""
    later = panel.select(start=date).period_labels
    earlier = panel.period_labels[: -len(later)]
    if not earlier:
        raise InputError(f"No {panel.frequency.period} lies before {date}. Choose a date within {panel.span}.")
    return between_dates(panel.countries, earlier, later)


def _halves(panel: Panel, countries: Sequence[str]) -> Selection:
    labels, half = panel.period_labels, len(panel.dates) // 2
    return between_dates(countries, labels[:half] or labels, labels[half:])


def _remaining_periods(selection: Selection, panel: Panel, smaller: Panel) -> list[list[str]]:
    """For each side, those of its periods in ``panel`` that ``smaller`` has too."""
    remaining = set(smaller.period_labels)
    ranges = [panel.select(start=side.start, end=side.end).period_labels for side in selection.sides]
    return [[label for label in labels if label in remaining] for labels in ranges]
