"""Read files into a Panel."""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from matcorr_core.errors import InputError
from matcorr_core.panel import Panel


def read_panel(source: Any) -> Panel:
    """Read the long layout: date, country, industry, return and an optional group."""
    sources = source if isinstance(source, list | tuple) else [source]
    name = ", ".join(Path(getattr(one, "name", one if isinstance(one, str) else "the data")).name for one in sources)
    try:
        frame = pd.concat([pd.read_csv(one, parse_dates=["date"]) for one in sources])
        country, countries = pd.factorize(frame["country"])
        industry, industries = pd.factorize(frame["industry"])
        period, dates = pd.factorize(frame["date"], sort=True)
        values = np.full((len(countries), len(industries), len(dates)), np.nan)
        values[country, industry, period] = frame["return"]
    except (OSError, KeyError, ValueError) as error:
        raise InputError(f"{name} cannot be read ({error}). It needs date, country, industry and return.") from error
    groups = dict(zip(frame["country"], frame["group"], strict=True)) if "group" in frame else None
    return Panel.from_array(values, countries=countries, industries=industries, dates=dates, groups=groups, source=name)
