"""What a kind of comparison has to say for itself. The defaults suit two sets of countries over the same dates."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import replace
from typing import Literal

from matcorr_core.analysis.settings import Method, Selection, Side
from matcorr_core.errors import InputError
from matcorr_core.inference.calibrated import CalibratedResult, calibrated_test
from matcorr_core.panel import Panel
from matcorr_core.text import listing


class Kind(ABC):
    """One way to cut two sides out of a panel, test them and speak of them.

    Attributes
    ----------
    mode : str
        Its name in a study file and in JSON, which never changes.
    label : str
        Its name on a page.
    chosen_by : {"groups", "countries", "ranges"}
        The controls with which a user picks its sides.
    is_grouping : bool
        Whether the sides are groups: countries that could have been dealt another way, and are pooled apart.
    shares_countries : bool
        Whether both sides hold the same countries.
    everyone : str
        What all the countries of both sides are called.
    """

    mode: str
    label: str
    chosen_by: Literal["groups", "countries", "ranges"]
    is_grouping = False
    shares_countries = False
    everyone = "All countries"

    @abstractmethod
    def suits(self, panel: Panel) -> bool:
        """Whether ``panel`` may open on this kind."""

    @abstractmethod
    def default(self, panel: Panel) -> Selection:
        """The sides by a rule that a program can rely on, or an InputError if ``panel`` has none."""

    def suggested(self, panel: Panel) -> Selection:
        """The sides that a page opens on."""
        return self.default(panel)

    def cut(self, window: Panel, side: Side) -> Panel:
        """One side's returns."""
        return window.select(countries=side.countries, start=side.start, end=side.end, name=side.name)

    def require_separate(self, first: Panel, second: Panel) -> None:
        """Refuse sides that overlap."""
        both = [country for country in first.countries if country in second.countries]
        if both:
            places = f"in both {first.name} and {second.name}" if first.name != second.name else "on both sides"
            verb = "is" if len(both) == 1 else "are"
            raise InputError(f"{listing(both)} {verb} {places}. Keep a country on one side.")
        if first.name == second.name:
            raise InputError(f"Both groups are called {first.name}. Rename one of them.")

    def left_out(self, selection: Selection, panel: Panel) -> tuple[str, ...]:
        """Notes on data that a reader would expect to be compared, and that is not."""
        return ()

    def test(self, method: Method) -> Callable[..., CalibratedResult]:
        """The calibrated test, which takes the two sides and the options that all such tests share."""
        return calibrated_test

    def within_window(self, selection: Selection, panel: Panel) -> Selection:
        """``selection`` after its date window has changed."""
        return selection

    def carried_over(self, selection: Selection, before: Panel, after: Panel) -> Selection | None:
        """The same comparison in a changed version of the data; None if nothing is left of a side."""
        first, second = (self._same_side(side, before, after) for side in selection.sides)
        return Selection(self.mode, (first, second)) if first.countries and second.countries else None

    def _same_side(self, side: Side, before: Panel, after: Panel) -> Side:
        return replace(side, countries=tuple(name for name in side.countries if name in after.countries))

    def side_label(self, side: Side) -> str:
        """A side in a few words."""
        return side.name

    def scope(self, selection: Selection) -> str:
        """What both sides are drawn from, where their labels do not say."""
        return ""

    def difference_clause(self, subject: str, higher: str | None, names: tuple[str, str]) -> str:
        """That ``subject``, such as "some industries", moves together more on the ``higher`` side, or just unlike."""
        first, second = names
        if higher is None:
            return f"{subject} move together differently in {first} than in {second}"
        return f"{subject} move together more closely in {higher} than in {first if higher == second else second}"

    def limit_of_finding(self, result: CalibratedResult) -> str:
        """A sentence on what a difference found does not show."""
        return ""

    def further_step(self) -> str:
        """How to tell whether a result is special, where no grouping can be dealt again."""
        return "Read the verdict as being about these two markets alone."
