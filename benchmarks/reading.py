"""Reading a long CSV: against plain pandas, and at ten times the rows."""

import sys
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.harness import Scorecard, peak_megabytes, timed
from matcorr_core import Panel, read_panel

COUNTRIES, INDUSTRIES, MONTHS = 43, 30, 198


def write_long_csv(path: Path, industries: int) -> int:
    """A full panel with groups, date by date as databases export it. Returns the number of rows."""
    panel = Panel.from_array(
        np.random.default_rng(0).normal(0.005, 0.06, (COUNTRIES, industries, MONTHS)).round(6),
        dates=pd.date_range("2001-07-31", periods=MONTHS, freq="ME"),
        groups=["Emerging"] * 22 + ["Developed"] * 21,
    )
    frame = panel.to_frame().sort_values("date", kind="stable")
    frame.to_csv(path, index=False)
    return len(frame)


def plain_pandas(path: Path) -> pd.DataFrame:
    """What one would write for a file known to be clean."""
    return pd.read_csv(path).pivot(index="date", columns=["country", "industry"], values="return")


def main() -> int:
    """Print the figures beside their targets."""
    card = Scorecard("Reading a long CSV")
    with tempfile.TemporaryDirectory() as folder:
        small, large = Path(folder, "small.csv"), Path(folder, "large.csv")
        rows, many = write_long_csv(small, INDUSTRIES), write_long_csv(large, 10 * INDUSTRIES)
        plain, ours, ours_large = timed(
            lambda: plain_pandas(small), lambda: read_panel(small), lambda: read_panel(large)
        )
        card.record(f"{rows:,} rows", ours, "s")
        card.record(f"{rows:,} rows, against read_csv and a pivot", ours / plain, "×", at_most=3)
        card.record(f"{many:,} rows, against {rows:,}", ours_large / ours, "×", at_most=12)
        card.record(f"{many:,} rows, peak memory", peak_megabytes(read_panel, large), "MB", at_most=1500)
    return card.exit_code


if __name__ == "__main__":
    sys.exit(main())
