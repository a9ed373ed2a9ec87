import numpy as np
import pytest

from matcorr_core import InputError
from matcorr_core.inference.calibrated import country_correlations, group_correlations, rolling_correlation
from matcorr_core.inference.calibrated.correlations import own_correlations
from tests.inference.calibrated.helpers import dated, own_z, upper, world


@pytest.fixture
def values(rng):
    values, _ = world(rng, (3, 1))
    values[0, 0, :20] = values[1, 1, 23:] = values[2, 2, ::7] = np.nan
    return values


def test_own_correlations_equal_pandas(values):
    np.testing.assert_allclose(own_correlations(values), np.tanh(own_z(values)))


def test_a_groups_correlation_is_the_plain_average_of_its_countries(values):
    table = group_correlations(dated(values, "A"))
    np.testing.assert_allclose(upper(table), np.nanmean(np.tanh(own_z(values)), axis=0))
    np.testing.assert_array_equal(table, table.T)
    short = dated(values[2:, :2, :12], "A")
    assert np.isnan(group_correlations(short).iloc[0, 1])
    np.testing.assert_allclose(group_correlations(short, fewest=12), np.corrcoef(short.values[0]))


def test_each_country_gets_a_correlation_and_its_overlap(values):
    table = country_correlations(dated(values, "A"), "Industry 2", "Industry 1")
    np.testing.assert_allclose(table["correlation"], np.tanh(own_z(values)[:, 0]))
    assert table["periods"].to_dict() == {"A0": 40, "A1": 23, "A2": 60}
    with pytest.raises(InputError, match="two different industries"):
        country_correlations(dated(values, "A"), "Industry 1", "Industry 1")


def test_the_rolling_correlation_is_that_of_each_window(values):
    rolling = rolling_correlation(dated(values, "A"), "Industry 1", "Industry 2", window=36)
    assert rolling.iloc[:23].isna().all()
    expected = [np.nanmean(np.tanh(own_z(values[..., max(end - 36, 0) : end])[:, 0])) for end in range(24, 61)]
    np.testing.assert_allclose(rolling.iloc[23:], expected)
