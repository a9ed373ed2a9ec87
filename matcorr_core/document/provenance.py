"""Where a result's data came from, as every export states it."""

from dataclasses import dataclass

from matcorr_core.panel import Panel

SIMULATED = "Simulated data, not real markets"


@dataclass(frozen=True)
class Provenance:
    """A line for the foot of a picture or sheet, and whether the data is simulated."""

    text: str
    simulated: bool = False

    @classmethod
    def of(cls, panel: Panel, market_removed: bool = False) -> "Provenance":
        """The source and the dates of ``panel``."""
        source = SIMULATED if panel.simulated else f"Source: {panel.source.rstrip('.') or 'own data'}"
        market = " Net of each country's market return." if market_removed else ""
        return cls(f"{source}. {panel.span}.{market}", panel.simulated)

    def file_name(self, stem: str, extension: str) -> str:
        """A file name that says so when the data is simulated."""
        return f"{'simulated-' if self.simulated else ''}{stem}.{extension}"
