import numpy as np
import pytest

from matcorr_core import InputError, one_sample_test, two_sample_test
from matcorr_core.inference.paper.variants import VARIANTS
from matcorr_core.simulation import runner
from matcorr_core.simulation.replication import draw_samples, replicate, similarity
from matcorr_core.simulation.runner import run
from matcorr_core.simulation.scenario import Scenario
from matcorr_core.simulation.task import Task
from tests.inference.plain_loops import ar1

SMALL = Scenario(2, "power", 6, 10, 12)
ORACLE, BANDED, VECTOR = VARIANTS["oracle"], VARIANTS["banded"], VARIANTS["vector"]


def values(outcomes):
    return [{variant.key: list(found) for variant, found in outcome.values.items()} for outcome in outcomes]


@pytest.fixture
def replications_run(monkeypatch):
    """Hands out one replication at a time, and records which are run."""
    seen = []

    def recording(experiment, variants, seed, index):
        seen.append(index)
        return replicate(experiment, variants, seed, index)

    monkeypatch.setattr(runner, "replicate", recording)
    monkeypatch.setattr(runner, "_PIECE_SECONDS", 1e-9)
    return seen


@pytest.mark.parametrize("samples", [1, 2])
def test_the_shared_single_precision_path_gives_the_public_tests_statistics(samples):
    scenario = Scenario(samples, "power", 10, 20, 30, "t3")
    returns = [sample.returns for sample in draw_samples(scenario, 3, 7)[0]]
    test, known = (one_sample_test, ar1(30, 0.4)) if samples == 1 else (two_sample_test, (ar1(30, 0.8), ar1(30, 0.9)))
    for variant, found in zip(VARIANTS.values(), replicate(scenario, list(VARIANTS.values()), 3, 7), strict=True):
        whitening = known if variant.whitening == "known" else variant.whitening
        expected = test(*returns, whitening=whitening, center=False, ranks=variant.ranks, partial=variant.partial)
        # Rounding can swap two neighbouring ranks.
        assert found == pytest.approx(expected.statistic, rel=1e-3 if variant.ranks else 1e-4)


def test_support_is_scored_by_the_papers_similarity():
    scenario = Scenario(1, "support", 10, 20, 30)
    (sample,), true = draw_samples(scenario, 0, 0)
    found = one_sample_test(sample.returns, whitening="none", center=False).support().to_numpy() != 0
    expected = (found & true).sum() / np.sqrt(found.sum() * true.sum())
    assert 0 < expected < 1
    assert replicate(scenario, [VECTOR], 0, 0) == [pytest.approx(expected)]
    assert (similarity(true, true), similarity(true & False, true)) == (1, 0)


def test_the_numbers_depend_on_the_seed_and_not_on_workers_or_company(monkeypatch):
    tasks = [Task(SMALL, {ORACLE: 9, BANDED: 5}), Task(Scenario(1, "support", 6, 10, 12), {BANDED: 4})]
    alone = values(run(tasks))
    monkeypatch.setattr(runner, "_PIECE_SECONDS", 1e-9)
    assert values(run(tasks, workers=2)) == alone
    assert values(run([Task(SMALL, {BANDED: 3})])) == [{"banded": alone[0]["banded"][:3]}]
    assert values(run(tasks, seed=1))[0] != alone[0]
    assert len(set(alone[0]["oracle"])) == 9


def test_an_interrupted_run_resumes_without_repeating_anything(tmp_path, replications_run):
    tasks = [Task(SMALL, {ORACLE: 10, BANDED: 6})]

    def interrupt(share):
        if len(replications_run) == 4:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        run(tasks, folder=tmp_path, progress=interrupt)
    shares = []
    resumed = run(tasks, folder=tmp_path, progress=shares.append)
    assert replications_run == list(range(10))
    assert shares == sorted(shares)
    assert shares[-1] == 1
    assert values(resumed) == values(run(tasks))


def test_saved_replications_are_extended_and_shared_between_tasks(tmp_path, replications_run):
    run([Task(SMALL, {ORACLE: 3})], folder=tmp_path)
    tasks = [Task(SMALL, {ORACLE: 5}), Task(SMALL, {ORACLE: 4, VECTOR: 2})]
    extended = run(tasks, folder=tmp_path)
    assert replications_run == [0, 1, 2, 3, 4, 0, 1]
    assert values(extended) == [values(run([task]))[0] for task in tasks]


@pytest.mark.parametrize("kept", [0, 10, -10])
def test_a_damaged_file_is_run_again(tmp_path, kept):
    tasks = [Task(SMALL, {ORACLE: 3})]
    expected = values(run(tasks, folder=tmp_path))
    (file,) = tmp_path.iterdir()
    file.write_bytes(file.read_bytes()[:kept])
    assert values(run(tasks, folder=tmp_path)) == expected


def test_a_folder_that_cannot_be_written_is_named(tmp_path):
    (tmp_path / "taken").touch()
    with pytest.raises(InputError, match="cannot be saved in .*taken.* Choose another folder"):
        run([Task(SMALL, {ORACLE: 2})], folder=tmp_path / "taken")


@pytest.mark.parametrize(
    ("scenario", "key", "replications", "settings", "message"),
    [
        (SMALL, "oracle", 1, {}, "needs 2 or more replications"),
        (SMALL, "oracle", 2, {"seed": -1}, "seed is -1"),
        (SMALL, "oracle", 2, {"workers": 0}, "cannot use 0 workers"),
        (SMALL, "oracle", 10**12, {}, "would take about .* hours, and the limit is 24 hours. Choose fewer"),
        (Scenario(1, "size", 10**8, 200, 200), "oracle", 2, {}, "needs about .* GB of memory.* Choose fewer"),
        (Scenario(1, "size", 4, 50, 200), "banded", 2, {}, "needs 5 or more countries for 50 industries and 200"),
        (Scenario(1, "size", 4, 200, 50), "iterated", 2, {}, "needs 6 or more countries"),
        (Scenario(1, "size", 4, 501, 50), "precision-oracle", 2, {}, "at most 500 industries, not 501"),
        (Scenario(1, "size", 4, 50, 5000), "vector", 2, {}, "at most 4,000 periods"),
    ],
)
def test_a_run_is_refused_before_it_starts(replications_run, scenario, key, replications, settings, message):
    with pytest.raises(InputError, match=message):
        run([Task(scenario, {VARIANTS[key]: replications})], **settings)
    assert replications_run == []
