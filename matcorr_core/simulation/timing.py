"""The paper's table 3: the time of one test with B known, on covariances and on the precision matrix."""

import timeit
from functools import partial
from typing import NamedTuple

import numpy as np

from matcorr_core.inference.paper.one_sample import one_sample_test
from matcorr_core.simulation.markdown import markdown_table
from matcorr_core.simulation.scenario import Scenario

TITLE = "Table 3. Time of one test, covariance against precision"
#: Seconds that the paper prints for the two tests, by countries, industries and periods.
PUBLISHED = {
    (10, 50, 50): (0.04, 0.24),
    (10, 50, 200): (0.09, 0.46),
    (50, 50, 50): (0.12, 0.58),
    (50, 50, 200): (0.41, 1.90),
    (10, 200, 50): (0.70, 6.61),
    (10, 200, 200): (1.85, 10.70),
    (50, 200, 50): (2.22, 12.85),
    (50, 200, 200): (7.38, 35.46),
}


class Timing(NamedTuple):
    """The best seconds of a few runs."""

    covariance: float
    precision: float


def time_tests(shape: tuple[int, int, int], repeats: int = 5) -> Timing:
    """Both tests on one draw from the paper's one-sample alternative."""
    rng = np.random.default_rng(0)
    (population,) = Scenario(1, "power", *shape).truth(rng).populations
    returns = population.draw(rng, "normal")[0].astype(np.float64)
    test = partial(one_sample_test, returns, whitening=population.period_root @ population.period_root, center=False)
    return Timing(*(min(timeit.repeat(partial(test, partial=on), number=1, repeat=repeats)) for on in (False, True)))


def timing_markdown(timings: dict[tuple[int, int, int], Timing]) -> str:
    """Our times beside the paper's."""
    rows = [["n", "p", "q", "Covariance", "Precision", "Ratio", "Paper: covariance", "Precision", "Ratio"]]
    for shape, ours in timings.items():
        rows.append([*map(str, shape), *_texts(*ours), *_texts(*PUBLISHED[shape])])
    return f"### {TITLE}\n\n{markdown_table(rows)}"


def _texts(covariance: float, precision: float) -> tuple[str, ...]:
    return f"{1000 * covariance:,.1f} ms", f"{1000 * precision:,.1f} ms", f"{precision / covariance:.1f}"
