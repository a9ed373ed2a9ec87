"""The choices on the Markets page."""

from dataclasses import dataclass

from matcorr_core.errors import InputError
from matcorr_core.panel.countries import GROUPINGS


@dataclass(frozen=True)
class MarketsSettings:
    """Study files hold these fields by name.

    Attributes
    ----------
    grouping : str or None
        One of the usual `GROUPINGS`, or None for the data's own groups.
    industry : str or None
        The industry that is followed across countries, or None for each country's whole market.
    """

    grouping: str | None = None
    industry: str | None = None

    def __post_init__(self) -> None:
        if self.grouping not in (None, *GROUPINGS):
            raise InputError(f"There is no grouping called {self.grouping!r}. Choose from {', '.join(GROUPINGS)}.")
