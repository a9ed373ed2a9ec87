"""The real example that needs no network: 12 US industries from French's library."""

from functools import cache
from pathlib import Path

import pandas as pd

from matcorr_core.panel import Panel

_NAMES = {
    "NoDur": "Non-durables",
    "Durbl": "Durables",
    "Manuf": "Manufacturing",
    "Enrgy": "Energy",
    "Chems": "Chemicals",
    "BusEq": "Business equipment",
    "Telcm": "Telecoms",
    "Utils": "Utilities",
    "Shops": "Shops",
    "Hlth": "Health care",
    "Money": "Finance",
    "Other": "Other",
}


@cache
def us_industries() -> Panel:
    """Monthly total returns of 12 US industries, January 1949 to March 2017."""
    table = pd.read_csv(_example_file(), index_col="date", parse_dates=True).rename(columns=_NAMES)
    return Panel.from_array(
        table.to_numpy().T[None],
        countries=["United States"],
        industries=table.columns,
        dates=table.index,
        notes=["These are value-weighted total returns; the risk-free rate is not subtracted."],
        source="US industries from Kenneth R. French's data library (example)",
    )


def _example_file() -> Path:
    """The checkout's file when there is one, else the copy that a wheel holds inside the package."""
    package = Path(__file__).resolve().parents[1]
    in_checkout = package.parent / "data" / "us_industries.csv"
    return in_checkout if in_checkout.is_file() else package / "data" / in_checkout.name
