import pytest

from matcorr_core.sources.downloads.french import download_risk_free
from matcorr_core.sources.downloads.outcome import DownloadError
from matcorr_core.sources.downloads.yahoo.job import YahooJob
from tests.sources.downloads.stand_in import StandIn
from tests.sources.downloads.yahoo_replies import FIRST_YEAR


@pytest.mark.parametrize("variable", ["http_proxy", "HTTP_PROXY", "ALL_PROXY"])
def test_requests_go_through_the_proxy(server, monkeypatch, variable):
    with StandIn() as proxy:
        monkeypatch.setenv(variable, proxy.url)
        download_risk_free()
        assert YahooJob().month_ends("XOM", FIRST_YEAR)
    assert proxy.count(f"{server.url}/french/") == 1
    assert proxy.count(f"{server.url}/yahoo/v8/finance/chart/XOM")
    assert server.requests == []


def test_no_proxy_is_obeyed(server, monkeypatch):
    with StandIn() as proxy:
        monkeypatch.setenv("http_proxy", proxy.url)
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        download_risk_free()
    assert (len(proxy.requests), len(server.requests)) == (0, 1)


def test_a_dead_proxy_points_at_the_proxy_settings(server, unplug, monkeypatch):
    monkeypatch.setenv("http_proxy", server.url)
    unplug()
    with pytest.raises(DownloadError, match="cannot be reached.*proxy settings"):
        download_risk_free()
