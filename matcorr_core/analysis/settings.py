"""Every choice behind an analysis, in one frozen object of plain values."""

from dataclasses import dataclass, field

from matcorr_core.portfolio.settings import PortfolioSettings


@dataclass(frozen=True)
class Side:
    """One side of a comparison. Only a comparison of date ranges gives a side its own dates."""

    name: str
    countries: tuple[str, ...]
    start: str | None = None
    end: str | None = None


@dataclass(frozen=True)
class Selection:
    """What is compared. None stands for every industry, or for the first or last period."""

    mode: str
    sides: tuple[Side, Side]
    industries: tuple[str, ...] | None = None
    start: str | None = None
    end: str | None = None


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


@dataclass(frozen=True)
class Thresholds:
    """How the fitted tests are judged. Changing these refits nothing."""

    alpha: float = 0.05
    adjustment: str = "family-wise"
    tau: float = 4.0


@dataclass(frozen=True)
class Settings:
    """All the choices. Study files hold these fields by name, so a field is never renamed or removed."""

    selection: Selection
    method: Method = field(default_factory=Method)
    thresholds: Thresholds = field(default_factory=Thresholds)
    portfolio: PortfolioSettings = field(default_factory=PortfolioSettings)
