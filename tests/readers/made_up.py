"""Made-up prices in the shapes that vendors give them."""

import numpy as np
import pandas as pd

from matcorr_core.readers import File

FIELDS = ("Open", "High", "Low", "Close", "Volume")
POLISH = ("Data", "Otwarcie", "Najwyzszy", "Najnizszy", "Zamkniecie", "Wolumen")


def month_ends(months=27):
    return pd.date_range("2020-12-31", periods=months, freq="ME", name="Date")


def prices(names, seed=0, dates=None):
    """Levels of sectors that move together, as real ones do."""
    dates = month_ends() if dates is None else dates
    rng = np.random.default_rng(seed)
    scale = np.sqrt((dates[-1] - dates[0]).days / len(dates) / 30)
    moves = scale * (rng.normal(0.005, 0.04, (len(dates), 1)) + rng.normal(0, 0.03, (len(dates), len(names))))
    return pd.DataFrame((1000 * np.exp(moves.cumsum(axis=0))).round(2), dates, list(names))


def bars(seed=0, dates=None, night=0.1):
    """Open, high, low, close and volume of a path within each period. ``night`` is the gap before the open."""
    dates = month_ends() if dates is None else dates
    rng = np.random.default_rng(seed)
    volatility = 0.05 * np.sqrt((dates[-1] - dates[0]).days / len(dates) / 30)
    steps = rng.normal(0, volatility / 4, (len(dates), 17))
    steps[:, 0] *= 4 * night
    path = 500 * np.exp(steps.cumsum()).reshape(steps.shape)
    fields = [path[:, 0], path.max(axis=1), path.min(axis=1), path[:, -1]]
    frame = pd.DataFrame(dict(zip(FIELDS, fields, strict=False)), dates).round(2)
    return frame.assign(Volume=rng.lognormal(15, 0.3, len(dates)).astype(int))


def returns_of(levels):
    """What a panel should hold, series by periods."""
    return pd.DataFrame(levels).pct_change().iloc[1:].to_numpy().T


def csv_file(frame, name="data.csv", header=None, **options):
    """``header`` names the dates and then the columns."""
    if header is not None:
        frame = frame.set_axis(header[1:], axis=1).rename_axis(header[0])
    return File(name, frame.to_csv(**options).encode())


def rows_of(frame):
    """The rows of a frame for a workbook, each with its date first."""
    return [[day.date(), *row] for day, row in zip(frame.index, frame.to_numpy().tolist(), strict=True)]
