"""The two examples that need no network: a simulated world of the paper's shape, and 12 real US industries."""

from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd

from matcorr_core.panel import Panel
from matcorr_core.panel.labels import in_words
from matcorr_core.panel.sectors import FRENCH_30
from matcorr_core.sources.world import WorldModel
from matcorr_core.text import listing

PLANTED = ("Recreation", "Autos", "Mining", "Oil", "Retail")
TRUTH = (
    f"In the Emerging markets, {listing(PLANTED)} were made to follow their own country's market twice as "
    "strongly. That raises their correlations with one another most, and with every other industry a little. "
    "The two groups were otherwise drawn alike, so any pair without one of these five is a false alarm."
)

#: For each group: its size, how many of its markets start late, and the share of its series that are absent.
_GROUPS = {"Emerging": (22, 6, 0.10), "Developed": (21, 2, 0.03)}
_LATEST_START = 60


@cache
def simulated_world() -> Panel:
    """22 + 21 markets, 30 industries and 198 months, with late starts and missing industries."""
    rng = np.random.default_rng(0)
    industries = [in_words(label) for label in FRENCH_30]
    model = WorldModel(planted=tuple(industries.index(name) for name in PLANTED))
    # A holding cannot lose more than everything, so the model's returns are read as log returns.
    values = np.expm1(model.draw(rng))
    groups: dict[str, list[str]] = {}
    first = 0
    for group, (size, late, absent) in _GROUPS.items():
        block = values[first : first + size]
        block[rng.random(block.shape[:2]) < absent] = np.nan
        for country in rng.choice(size, late, replace=False):
            block[country, :, : rng.integers(12, _LATEST_START)] = np.nan
        groups[group] = [f"Market {first + number:02d}" for number in range(1, size + 1)]
        first += size
    return Panel.from_array(
        values,
        countries=[country for members in groups.values() for country in members],
        industries=industries,
        dates=pd.date_range("2001-07-31", periods=model.periods, freq="ME"),
        groups=groups,
        source="Simulated world (example)",
        simulated=True,
    )


@cache
def us_industries() -> Panel:
    """Monthly total returns of 12 US industries, January 1949 to March 2017."""
    table = pd.read_csv(_example_file(), index_col="date", parse_dates=True).rename(columns=in_words)
    return Panel.from_array(
        table,
        countries=["United States"],
        notes=["These are value-weighted total returns; the risk-free rate is not subtracted."],
        source="US industries from Kenneth R. French's data library (example)",
    )


def _example_file() -> Path:
    """The checkout's file when there is one, else the copy that a wheel holds inside the package."""
    package = Path(__file__).resolve().parents[1]
    in_checkout = package.parent / "data" / "us_industries.csv"
    return in_checkout if in_checkout.is_file() else package / "data" / in_checkout.name
