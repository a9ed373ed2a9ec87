"""The speed and memory of the paper's tests: ``python -m benchmarks.paper_speed``."""

import sys
from collections.abc import Callable
from functools import partial

import numpy as np
import pytest

from benchmarks.harness import Scorecard, peak_megabytes, timed
from matcorr_core import InputError, one_sample_test, two_sample_test
from matcorr_core.inference.paper.whitening import fit_whitener
from matcorr_core.simulation import timing
from matcorr_core.simulation.models import decaying

RNG = np.random.default_rng(0)


def against_the_products(card: Scorecard) -> None:
    """The whole public call, checks and labels included, against three bare products into ready buffers."""
    returns, known = RNG.standard_normal((50, 200, 200)), decaying(200, 0.4)
    root = fit_whitener(returns, known).root
    assert root is not None
    series, whitened = returns.reshape(-1, 200), np.empty((10_000, 200))
    squares = series**2

    def products() -> object:
        return np.matmul(series, root, out=whitened), whitened.T @ whitened, squares.T @ squares

    test, bare = timed(partial(one_sample_test, returns, whitening=known), products, repeats=30)
    card.record("Known B at 50 × 200 × 200, against its three products", test / bare, "×", at_most=1.5)


def at_the_papers_size(card: Scorecard) -> None:
    """Banded whitening, and the growth of the whole test with the number of countries."""
    few, many = RNG.standard_normal((22, 30, 198)), RNG.standard_normal((220, 30, 198))
    (seconds,) = timed(partial(fit_whitener, few, "banded"), repeats=10)
    card.record("Banded whitening and its bandwidth at 22 × 30 × 198", 1000 * seconds, "ms", at_most=50)
    small, large = timed(partial(one_sample_test, few), partial(one_sample_test, many))
    card.record("Ten times those countries", large / small, "×", at_most=12)
    few, many = RNG.standard_normal((50, 200, 200)), RNG.standard_normal((500, 200, 200))
    small, large = timed(partial(one_sample_test, few), partial(one_sample_test, many), repeats=3)
    card.record("Ten times the countries of 50 × 200 × 200", large / small, "×", at_most=12)


def on_daily_data(card: Scorecard) -> None:
    """Enough series that 2,500 periods are really whitened."""
    first, second = RNG.standard_normal((2, 90, 30, 2500))
    jobs: dict[str, Callable[[], object]] = {
        "industries, banded": partial(one_sample_test, first),
        "industries, sample": partial(one_sample_test, first, whitening="sample"),
        "industries, autoregressive": partial(one_sample_test, first, whitening="autoregressive"),
        "periods": partial(one_sample_test, first, "periods"),
        "two samples, banded": partial(two_sample_test, first, second),
    }
    for name, job in jobs.items():
        card.record(f"90 × 30 × 2,500 days: {name}", timed(job, repeats=3)[0], "s", at_most=60)

    def refuse_to_iterate() -> None:
        with pytest.raises(InputError):
            one_sample_test(first, whitening="iterated")

    card.record("90 × 30 × 2,500 days: refusing to iterate", timed(refuse_to_iterate)[0], "s", at_most=1)


def many_industries(gaps: bool) -> None:
    """The job whose memory is measured, in a process of its own."""
    returns = RNG.standard_normal((50, 1000, 200))
    if gaps:
        returns[::3, ::4, :60] = np.nan
    one_sample_test(returns).support()


def main() -> int:
    """Print every figure beside its target, then the paper's timing table."""
    card = Scorecard("The paper's tests")
    against_the_products(card)
    at_the_papers_size(card)
    for name, gaps in (("complete", False), ("with gaps", True)):
        card.record(
            f"Peak memory at 50 × 1,000 × 200, {name}", peak_megabytes(many_industries, gaps), "MB", at_most=1000
        )
    on_daily_data(card)
    print("\n" + timing.timing_markdown({shape: timing.time_tests(shape) for shape in timing.PUBLISHED}))
    return card.exit_code


if __name__ == "__main__":
    sys.exit(main())
