import numpy as np
import pytest

from matcorr_core.panel.sectors import FRENCH_30
from matcorr_core.sources.downloads.french import download_french, download_risk_free
from matcorr_core.sources.downloads.outcome import DownloadError
from tests.sources.downloads.library_replies import MONTHS, industry_percents, rate_percents, zipped
from tests.sources.downloads.stand_in import EMPTY, HALF_A_FILE, RATE_LIMIT, SERVER_FAULT, WEB_PAGE, Reply


def test_the_value_weighted_monthly_table_less_the_rate():
    panel = download_french().panel
    assert (panel.countries, panel.industries[-4:]) == (
        ("United States",),
        ("Retail", "Restaurants and hotels", "Finance", "Other"),
    )
    assert panel.select(industries=FRENCH_30).industries == panel.industries
    assert panel.dates.equals(MONTHS)
    np.testing.assert_allclose(panel.values[0], (industry_percents() - rate_percents()) / 100, atol=1e-12)


def test_total_returns_need_no_rate(server):
    np.testing.assert_allclose(download_french(excess=False).panel.values[0], industry_percents() / 100)
    assert server.count("Factors") == 0


def test_the_rate_alone():
    np.testing.assert_allclose(download_risk_free().panel.values[0, 0], rate_percents() / 100)


def test_without_the_rate_total_returns_are_kept_and_called_so(server):
    server.fail("Factors", SERVER_FAULT)
    result = download_french()
    np.testing.assert_allclose(result.panel.values[0], industry_percents() / 100)
    assert [failure.item for failure in result.failures] == ["The risk-free rate"]
    assert "total returns" in result.panel.notes[0]


@pytest.mark.parametrize(
    ("reply", "reason"),
    [
        (RATE_LIMIT, "HTTP 429"),
        (HALF_A_FILE, "cut off"),
        (WEB_PAGE, "web page"),
        (EMPTY, "empty"),
        (Reply(body=zipped("30.csv", "This file has moved.")), "cannot be read"),
    ],
)
def test_without_the_industries_the_reason_is_given(server, reply, reason):
    server.fail("30_Industry", reply)
    with pytest.raises(DownloadError, match=f"The 30 industries: .*{reason}"):
        download_french()
