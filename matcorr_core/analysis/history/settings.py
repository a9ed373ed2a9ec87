"""The choices on the History page."""

from dataclasses import dataclass

from matcorr_core.errors import InputError
from matcorr_core.inference.calibrated import FEWEST_PERIODS
from matcorr_core.inference.calibrated.arrangements import generator
from matcorr_core.text import count


@dataclass(frozen=True)
class HistorySettings:
    """Whose history is shown, and how. The significance level and the seed are those of the other tests.

    Attributes
    ----------
    group, country : str, optional
        At most one of them. With neither, every country.
    window : int, optional
        The periods behind each point of the line. By default it follows the frequency.
    resamples : int
        Of the scan for breaks.
    shown_break : str, optional
        The break whose heatmaps are shown, such as ``level 2008-09``. By default the one found first.
    """

    group: str | None = None
    country: str | None = None
    window: int | None = None
    resamples: int = 999
    shown_break: str | None = None

    def __post_init__(self) -> None:
        if self.group is not None and self.country is not None:
            raise InputError(f"The history is asked for both {self.group} and {self.country}. Choose one of them.")
        if self.window is not None and self.window < FEWEST_PERIODS:
            raise InputError(f"The window is {count(self.window, 'period')}. Choose {FEWEST_PERIODS} or more.")
        generator(self.resamples, 0)
