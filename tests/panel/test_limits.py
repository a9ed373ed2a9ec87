import re

import pytest

from matcorr_core import InputError
from matcorr_core.panel.limits import require_affordable, require_holdable, size_caveat


@pytest.mark.parametrize(
    "shape", [(43, 30, 198), (43, 1000, 24), (200, 300, 24), (2, 1000, 200), (2, 500, 2000), (200, 30, 1000)]
)
def test_what_fits_in_four_gigabytes_is_allowed(shape):
    assert size_caveat(*shape) is None


def test_a_panel_that_can_be_loaded_is_told_how_many_industries_can_be_analysed():
    require_holdable(43, 2000, 24)
    with pytest.raises(InputError, match="43 countries by 2,000 industries.*GB.*Choose at most") as refusal:
        require_affordable(43, 2000, 24)
    most = int(re.search(r"at most ([\d,]+)", str(refusal.value))[1].replace(",", ""))
    assert size_caveat(43, most, 24) is None
    assert size_caveat(43, most + 1, 24)


def test_a_long_history_costs_only_the_tests_on_blocks_of_periods():
    assert size_caveat(8, 700, 2000) is None
    assert size_caveat(8, 700, 2000, by_blocks=True)
    assert size_caveat(2, 700, 2000)


def test_a_cap_on_the_process_lowers_the_limit(monkeypatch):
    resource = pytest.importorskip("resource")
    monkeypatch.setattr(resource, "getrlimit", lambda kind: (4 * 10**9, resource.RLIM_INFINITY))
    assert "the limit is 2 GB" in size_caveat(43, 1000, 24)
    monkeypatch.setattr(resource, "getrlimit", lambda kind: (10**9, resource.RLIM_INFINITY))
    assert size_caveat(43, 30, 198) is None


def test_the_limit_can_be_raised(monkeypatch):
    monkeypatch.setenv("MATCORR_MEMORY_GB", "64")
    assert size_caveat(43, 2000, 24) is None
    monkeypatch.setenv("MATCORR_MEMORY_GB", "plenty")
    with pytest.raises(InputError, match="MATCORR_MEMORY_GB is plenty"):
        size_caveat(2, 2, 24)


@pytest.mark.parametrize(
    ("shape", "message"),
    [((501, 2, 24), "501 countries"), ((2, 2001, 24), "2,001 industries"), ((100, 100, 3001), "30,010,000 cells")],
)
def test_what_no_real_panel_holds_is_not_loaded(shape, message):
    with pytest.raises(InputError, match=message):
        require_holdable(*shape)
