"""What ``--out`` adds to ``matcorr compare``, on the simulated example read from a CSV file."""

import subprocess
import sys
import tempfile
import time
from pathlib import Path

from benchmarks.harness import Scorecard
from matcorr_core.sources.examples import simulated_world

_TURNS = 11


def main() -> int:
    """Print the figures."""
    card = Scorecard("Exporting the simulated example")
    with tempfile.TemporaryDirectory() as folder:
        data = Path(folder) / "example.csv"
        simulated_world().to_frame().to_csv(data, index=False)
        turns = [(_seconds(data), _seconds(data, "--out", Path(folder) / str(turn))) for turn in range(_TURNS)]
    card.record("matcorr compare", [alone for alone, _ in turns], "s")
    card.record("With --out: every file, slides and backtest included", [whole for _, whole in turns], "s")
    card.record("The second against the first", [whole / alone for alone, whole in turns], "×", at_most=4)
    return card.exit_code


def _seconds(*arguments: str | Path) -> float:
    start = time.perf_counter()
    subprocess.run([sys.executable, "-m", "matcorr_app", "compare", *arguments], check=True, capture_output=True)
    return time.perf_counter() - start


if __name__ == "__main__":
    sys.exit(main())
