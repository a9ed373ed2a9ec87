import numpy as np
from scipy.stats import kurtosis

from matcorr_core.sources.simulated import PLANTED, simulated_world
from matcorr_core.sources.world import WorldModel


def mean_correlations(values):
    return np.mean([np.corrcoef(country) for country in values], axis=0)


def test_the_example_has_the_papers_shape_and_is_seeded():
    world = simulated_world()
    assert (world.shape, world.span, world.simulated) == ((43, 30, 198), "2001-07 to 2017-12", True)
    assert [len(members) for members in world.groups.values()] == [22, 21]
    assert simulated_world.__wrapped__().fingerprint == world.fingerprint


def test_the_example_is_as_awkward_as_real_markets():
    world = simulated_world()
    assert (~world.observed.any(axis=2)).any(), "industries are missing"
    assert (~world.observed[:, :, 0].any(axis=1)).any(), "countries start late"
    series = world.values[world.observed.all(axis=2)]
    assert np.median(kurtosis(series, axis=1)) > 1, "tails are heavy"
    assert np.corrcoef(series[::40]).mean() > 0.15, "countries share shocks"
    size = np.abs(series).mean(axis=0)
    assert np.corrcoef(size[1:], size[:-1])[0, 1] > 0.3, "volatility clusters"


def test_only_planted_industries_differ_between_the_groups(rng):
    values = WorldModel((400, 400), industries=6, periods=300, planted=(0,)).draw(rng)
    difference = mean_correlations(values[:400]) - mean_correlations(values[400:])
    assert difference[0, 1:].min() > np.abs(difference[1:, 1:]).max()
    assert set(PLANTED) < set(simulated_world().industries)
