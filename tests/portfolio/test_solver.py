import numpy as np
import pytest

from matcorr_core.portfolio.optimise import solver
from matcorr_core.portfolio.optimise.limits import Limits
from tests.portfolio.helpers import covariance, slsqp_weights


@pytest.mark.parametrize("limits", [Limits(), Limits(True), Limits(True, 0.125), Limits(False, 0.15)])
@pytest.mark.parametrize("pivots", [solver._MOST_PIVOTS, 1], ids=["pivoting", "falling back on Clarabel"])
def test_any_start_reaches_the_independent_solvers_answer(rng, monkeypatch, limits, pivots):
    monkeypatch.setattr(solver, "_MOST_PIVOTS", pivots)
    matrices = np.array([covariance(rng, 14) for _ in range(12)])
    allowed = rng.permuted(np.arange(14) < rng.integers(8, 15, (12, 1)), axis=1)
    start = rng.choice([0.0, 0.1, 1.0], (12, 14))
    weights = solver.limited_weights(matrices, allowed, limits, start)
    # A large stack steps downhill first, and is solved in parts.
    monkeypatch.setattr(solver, "_SOLVED_TOGETHER", 5)
    np.testing.assert_allclose(solver.limited_weights(matrices, allowed, limits, start), weights, atol=1e-6, rtol=0)
    assert not weights[~allowed].any()
    for matrix, held, found in zip(matrices, allowed, weights, strict=True):
        expected = slsqp_weights(matrix[np.ix_(held, held)], 0 if limits.long_only else None, limits.max_weight)
        np.testing.assert_allclose(found[held], expected, atol=1e-6, rtol=0)


def test_twins_share_their_weight_once_ties_are_broken():
    twins = np.array([[[1.0, 1.0, 0.0], [1.0, 1.0, 0.0], [0.0, 0.0, 1.0]]])
    solver.break_ties(twins)
    weights = solver.limited_weights(twins, np.ones(3, dtype=bool), Limits(True))
    np.testing.assert_allclose(weights, [[0.25, 0.25, 0.5]], atol=1e-5)
