"""The world portfolio against its rivals, and its forecast against the outcome, on the files that are given.

Usage: python -m benchmarks.world_rivals FILE...
"""

import argparse
import sys
from pathlib import Path
from typing import Any

import matcorr_core as mc
from matcorr_core.portfolio.world.covariance import STRATEGIES

WINDOWS = (36, 60)
RATIO_BOUNDS = (0.85, 1.15)
MARKS = {"lower": " ▲", "higher": " ▼", "tie": ""}


def mandates(panel: mc.Panel) -> dict[str, dict[str, Any]]:
    """The limits to try. One country cannot be capped, so its industries are capped harder."""
    caps = {"max_country": 0.25, "max_industry": 0.2} if len(panel.countries) > 1 else {"max_industry": 0.1}
    return {
        "long only": {},
        "short sales": {"long_only": False},
        "caps": caps,
        "caps, turnover 5%": caps | {"max_turnover": 0.05},
    }


def main() -> int:
    """Print a Markdown table, and fail if a forecast was off by more than `RATIO_BOUNDS` allow."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="+", type=Path, metavar="FILE")
    files = parser.parse_args().files
    labels = [strategy.label for strategy in STRATEGIES.values()]
    headings = ["Data", "Window", "Limits", "Periods", *labels, "Realised / forecast"]
    print("▲ marks a rival that is reliably riskier, and ▼ one that is reliably safer. The others are ties.\n")
    print(f"| {' | '.join(headings)} |\n{'|---' * len(headings)}|")
    missed = False
    for file in files:
        panel = mc.read_panel(file)
        for window in WINDOWS:
            for name, limits in mandates(panel).items():
                walk = mc.backtest_world(panel, window, **limits)
                marks = walk.differences["verdict"].map(MARKS)
                volatilities = [f"{value:.2%}{marks.get(strategy, '')}" for strategy, value in walk.volatility.items()]
                cells = [file.stem, window, name, len(walk.returns), *volatilities, f"{walk.forecast_ratio:.2f}"]
                print(f"| {' | '.join(map(str, cells))} |", flush=True)
                missed |= not RATIO_BOUNDS[0] <= walk.forecast_ratio <= RATIO_BOUNDS[1]
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
