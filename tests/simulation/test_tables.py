import numpy as np
import pytest
from numpy.testing import assert_allclose

from matcorr_core import one_sample_test
from matcorr_core.inference.paper.max_result import critical_value
from matcorr_core.inference.paper.variants import HOLD_THEIR_SIZE, PAPER_VARIANTS, VARIANTS
from matcorr_core.simulation.cells import Cell, cells_of
from matcorr_core.simulation.fitted import FittedExperiment
from matcorr_core.simulation.runner import run
from matcorr_core.simulation.scenario import Scenario
from matcorr_core.simulation.tables import TITLES, fitted_plan, named_plan, published_figure
from matcorr_core.simulation.task import Figure, Outcome, Task
from tests.inference.plain_loops import ar1, returns

ORACLE = VARIANTS["oracle"]
SIZE, SUPPORT = Scenario(1, "size", 10, 50, 50), Scenario(1, "support", 10, 50, 50)


def test_every_table_can_run_and_has_all_the_papers_cells():
    cells = {name: sum(len(task.replications) for task in named_plan(name).tasks()) for name in TITLES}
    full, heavy, support = (
        dict.fromkeys("246", 112),
        dict.fromkeys("789", 80),
        dict.fromkeys(map(str, range(10, 15)), 32),
    )
    assert cells == {**full, **heavy, **support, "5": 12, "15": 14, "other-tails": 56, "extensions": 80}
    assert published_figure(SIZE, ORACLE) == (3.9, 0.6, 1000)
    assert published_figure(Scenario(2, "support", 50, 200, 50, "t3"), VARIANTS["vector"]) == (10.2, 0.1, 100)
    assert published_figure(Scenario(1, "size", 11, 50, 50), ORACLE) is None


def test_default_replications():
    counts = {task.experiment: list(task.replications.values()) for task in named_plan("2").tasks()}
    assert counts[SIZE] == [1000, 1000, 1000, 200, 200, 200, 1000]
    assert counts[Scenario(1, "size", 10, 200, 50)] == [200] * 7
    assert {times for task in named_plan("10").tasks() for times in task.replications.values()} == {100}


def test_a_short_run_agrees_with_the_papers_size_and_support():
    variants = [variant for variant in PAPER_VARIANTS if not variant.partial]
    cells = cells_of(run([Task(SIZE, dict.fromkeys(variants, 150)), Task(SUPPORT, dict.fromkeys(variants, 10))]))
    assert all(abs(cell.ours.percent - cell.paper.percent) < 1 + 3 * cell.ours.standard_error for cell in cells)


def test_the_extensions_on_offer_hold_their_size_under_heavy_tails():
    task = Task(Scenario(2, "size", 10, 12, 15, "t3"), {VARIANTS[key]: 100 for key in HOLD_THEIR_SIZE})
    assert max(cell.ours.percent for cell in cells_of(run([task]))) <= 8


def test_iterated_whitening_is_not_on_offer_because_it_does_not(rng):
    (cell,) = cells_of(run([Task(Scenario(1, "size", 5, 12, 24), {VARIANTS["iterated"]: 30})]))
    assert cell.ours.percent > 15
    assert "iterated" not in HOLD_THEIR_SIZE
    assert "rejects too often" in one_sample_test(returns(rng), whitening="iterated").notes[0]


def test_a_rate_counts_the_statistics_beyond_the_critical_value():
    outcome = Outcome(SIZE, {ORACLE: critical_value(0.05, 50) + np.array([-1, -0.01, -3, 0.01])})
    assert outcome.figure(ORACLE) == pytest.approx((25, 100 * (0.25 * 0.75 / 4) ** 0.5, 4))
    (lenient,) = cells_of([outcome], alpha=0.1)
    assert (lenient.ours.percent, lenient.paper) == (75, None)


@pytest.mark.parametrize(
    ("experiment", "ours", "paper", "apart"),
    [
        (SIZE, (56.5, 1.6, 1000), (50, 1.6, 1000), False),
        (SIZE, (57, 1.6, 1000), (50, 1.6, 1000), True),
        (SIZE, (0, 0, 200), (2.7, 0.5, 1000), False),
        (SIZE, (100, 0, 200), (100, 0, 1000), False),
        (SUPPORT, (91.4, 0.3, 100), (90, 0.4, 100), False),
        (SUPPORT, (91.6, 0.3, 100), (90, 0.4, 100), True),
    ],
)
def test_three_standard_errors(experiment, ours, paper, apart):
    assert Cell(experiment, ORACLE, Figure(*ours), Figure(*paper)).is_apart is apart


def test_the_fitted_experiment_recovers_the_covariances_behind_the_data(rng):
    a, b = returns(rng, (300, 6, 40), serial=0, cross=0.6), returns(rng, (200, 6, 30), serial=0.5, cross=0)
    experiment = FittedExperiment.from_sides(a, b)
    first, second = experiment.populations
    assert experiment.shapes == (a.shape, b.shape)
    assert_allclose(first.between_industries, ar1(6, 0.6), atol=0.04)
    serial = second.period_root @ second.period_root
    # Removing the means of 30 periods lowers the autocorrelation by about 0.05.
    assert serial.diagonal(1).mean() / serial.diagonal().mean() == pytest.approx(0.45, abs=0.03)
    for pooled in experiment.without_difference().populations:
        assert_allclose(pooled.between_industries, (ar1(6, 0.6) + np.eye(6)) / 2, atol=0.04)
    assert experiment.key != FittedExperiment.from_sides(a[:, ::-1, 1:], b).key


def test_with_too_few_series_the_fitted_experiment_says_what_it_leaves_out(rng):
    experiment = FittedExperiment.from_sides(returns(rng, (2, 6, 60), cross=0.9), returns(rng, (2, 6, 60), cross=-0.5))
    plan = fitted_plan(experiment, "Fitted")
    assert "simulated as uncorrelated" in plan.notes[0]
    assert "Left out: The banded method needs 11 or more countries" in plan.notes[2]
    rates = {(c.experiment.measure, c.variant.key): c.ours.percent for c in cells_of(run(plan.tasks(20)))}
    assert {key for _, key in rates} == {"oracle", "precision-oracle", "vector"}
    assert rates["size", "oracle"] <= 15 < 80 <= rates["power", "oracle"]
