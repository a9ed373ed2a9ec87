"""Plant the difference that is said to be found 80% of the time, and count how often it is."""

from operator import attrgetter

import numpy as np
import pytest

from matcorr_core import two_sample_test
from matcorr_core.inference.calibrated import country_permutation_test, period_flip_test
from matcorr_core.simulation.detectable import paper_sensitivity


def groups(rng, countries, level, difference=0.0):
    for sign in (1, -1):
        correlation = np.full((6, 6), level) + (1 - level) * np.eye(6)
        correlation[0, 1] = correlation[1, 0] = level + sign * difference / 2
        yield np.linalg.cholesky(correlation) @ rng.standard_normal((countries, 6, 150))


TESTS = {
    "paper": (10, lambda a, b: two_sample_test(a, b, "none"), lambda result: paper_sensitivity(result, 4)),
    "permutation": (10, lambda a, b: country_permutation_test(a, b, 199), attrgetter("sensitivity")),
    "permutation, few": (5, lambda a, b: country_permutation_test(a, b, 199), attrgetter("sensitivity")),
    "flip": (1, lambda a, b: period_flip_test(a, b, 199), attrgetter("sensitivity")),
}


@pytest.mark.parametrize(("name", "level"), [("paper", 0.0), *((name, 0.5) for name in TESTS)])
def test_the_smallest_difference_is_found_about_four_times_in_five(rng, name, level):
    countries, test, sensitivity = TESTS[name]
    smallest = np.mean([sensitivity(test(*groups(rng, countries, level))).smallest for _ in range(8)])
    found = [test(*groups(rng, countries, level, smallest)).support().iloc[0, 1] == 1 for _ in range(100)]
    # Three standard errors of 100 runs.
    assert np.mean(found) == pytest.approx(0.8, abs=0.12)


def test_nothing_is_detectable_at_a_level_that_the_countries_cannot_reach(rng):
    result = country_permutation_test(*groups(rng, 4, 0.3), alpha=0.01)
    assert result.sensitivity.smallest is None
