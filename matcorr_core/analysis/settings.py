"""Every choice behind an analysis, in one frozen object of plain values."""

from dataclasses import dataclass, field, fields, replace
from typing import Any, Self

from matcorr_core.analysis.history.settings import HistorySettings
from matcorr_core.analysis.markets.settings import MarketsSettings
from matcorr_core.analysis.world.settings import WorldSettings
from matcorr_core.errors import InputError
from matcorr_core.panel import Panel
from matcorr_core.portfolio.settings import PortfolioSettings
from matcorr_core.text import listing


@dataclass(frozen=True)
class Side:
    """One side of a comparison. Only a comparison of date ranges gives a side its own dates."""

    name: str
    countries: tuple[str, ...]
    start: str | None = None
    end: str | None = None


@dataclass(frozen=True)
class Selection:
    """What is compared; `kind_of` reads ``mode``. None stands for every industry, or for the first or last period."""

    mode: str
    sides: tuple[Side, Side]
    industries: tuple[str, ...] | None = None
    start: str | None = None
    end: str | None = None

    def window(self, panel: Panel) -> Panel:
        """The whole panel within the date window."""
        return panel.select(start=self.start, end=self.end)

    def in_use(self, panel: Panel) -> Panel:
        """Every country, on the chosen industries and within the date window."""
        return panel.select(industries=self.industries, start=self.start, end=self.end)

    def with_sides(self, other: "Selection") -> Self:
        """These industries and this window, comparing what ``other`` compares."""
        return replace(self, mode=other.mode, sides=other.sides)


@dataclass(frozen=True)
class Method:
    """How the tests are fitted. Changing any of these refits them."""

    remove_market: bool = False
    resamples: int = 9999
    seed: int = 0
    whitening: str = "banded"
    bandwidth: int | None = None
    center: bool = True
    fill: str = "equal"
    ranks: bool = False
    robust: bool = True


@dataclass(frozen=True)
class Thresholds:
    """How the fitted tests are judged. Changing these refits nothing."""

    alpha: float = 0.05
    adjustment: str = "family-wise"
    tau: float = 4.0


@dataclass(frozen=True)
class WithinSettings:
    """What the Correlations page looks into. None stands for the comparison's first side, or for its dates."""

    subject: str | None = None
    start: str | None = None
    end: str | None = None


@dataclass(frozen=True)
class Settings:
    """All the choices. Study files hold these fields by name, so a field is never renamed or removed."""

    selection: Selection
    method: Method = field(default_factory=Method)
    thresholds: Thresholds = field(default_factory=Thresholds)
    portfolio: PortfolioSettings = field(default_factory=PortfolioSettings)
    within: WithinSettings = field(default_factory=WithinSettings)
    world: WorldSettings = field(default_factory=WorldSettings)
    history: HistorySettings = field(default_factory=HistorySettings)
    markets: MarketsSettings = field(default_factory=MarketsSettings)

    def changed(self, **values: Any) -> Self:
        """These settings with fields of the method, the thresholds or the portfolio replaced, unless by None."""
        # The portfolio has a seed and resamples too, so it comes first and gives way.
        parts = ("portfolio", "thresholds", "method")
        owners = {item.name: part for part in parts for item in fields(getattr(self, part))}
        settings = self
        for name, value in values.items():
            if name not in owners:
                raise InputError(f"There is no setting called {name}. Choose from {listing(sorted(owners), 40)}.")
            if value is not None:
                given = (value,) if name == "excluded" and isinstance(value, str) else value
                part = replace(getattr(settings, owners[name]), **{name: given})
                settings = replace(settings, **{owners[name]: part})
        return settings
