"""What every source shares, tried through the real client on Global Factor Data."""

from datetime import UTC, datetime, timedelta
from email.utils import format_datetime

import numpy as np
import pytest

from matcorr_core.sources.downloads import cache, connection
from matcorr_core.sources.downloads.global_factors import download_global_factors
from matcorr_core.sources.downloads.job import Options
from matcorr_core.sources.downloads.outcome import DownloadError
from tests.sources.downloads import stand_in
from tests.sources.downloads.fixtures import age_the_cache
from tests.sources.downloads.stand_in import RATE_LIMIT, SERVER_FAULT, Reply


def download(countries=("USA", "JPN", "BRA"), **options):
    return download_global_factors(countries, options=Options(**options))


def reasons(result):
    return {failure.item: failure.reason for failure in result.failures}


@pytest.mark.parametrize(
    ("reply", "reason", "tries"),
    [
        (stand_in.NOT_FOUND, "does not have it (HTTP 404)", 1),
        (Reply(403, b"<Error>AccessDenied</Error>"), "refused (HTTP 403)", 1),
        (SERVER_FAULT, "HTTP 503", 5),
        (stand_in.HALF_A_FILE, "the zip is cut off", 2),
        (stand_in.DROPPED, "the reply was cut off", 2),
        (stand_in.WEB_PAGE, "a web page came instead", 2),
        (stand_in.EMPTY, "the reply was empty", 2),
    ],
)
def test_one_failure_is_listed_and_a_second_run_fetches_only_that(server, reply, reason, tries):
    server.fail("[jpn]", reply)
    partial = download()
    assert partial.panel.countries == ("United States", "Brazil")
    assert list(reasons(partial)) == ["Japan"]
    assert reason in reasons(partial)["Japan"]
    assert any(note.startswith("Not downloaded: Japan") for note in partial.panel.notes)
    assert server.count("[jpn]") == tries

    server.recover()
    whole = download()
    assert (len(whole.panel.countries), whole.failures) == (3, ())
    assert len(server.requests) == server.count("[jpn]") == 1


@pytest.mark.parametrize("reply", [RATE_LIMIT, SERVER_FAULT])
def test_waits_double_until_the_service_recovers(server, waits, reply):
    server.fail("[jpn]", reply, times=3)
    steps = []
    assert download(progress=lambda share, step: steps.append(step)).failures == ()
    assert waits == [1, 2, 4]
    assert any("Japan" in step and "trying again in 4 s" in step for step in steps)


@pytest.mark.parametrize(("header", "wait"), [("17", 17), ("soon", 1)])
def test_retry_after_is_obeyed(server, waits, header, wait):
    server.fail("[jpn]", Reply(429, headers={"Retry-After": header}), times=1)
    assert download().failures == ()
    assert waits == [wait]


def test_a_long_retry_after_ends_the_download_at_once(server, waits):
    tomorrow = format_datetime(datetime.now(UTC) + timedelta(days=1), usegmt=True)
    server.fail("[jpn]", Reply(503, headers={"Retry-After": tomorrow}))
    assert list(reasons(download())) == ["Japan", "Brazil"]
    assert waits == []


def test_a_lasting_rate_limit_stops_the_requests_and_keeps_what_arrived(server):
    server.fail("[jpn]", RATE_LIMIT)
    result = download()
    assert result.panel.countries == ("United States",)
    assert reasons(result)["Brazil"] == "not tried, because the service is limiting requests (HTTP 429)"
    assert server.count("[bra]") == 0


@pytest.mark.parametrize("reply", [SERVER_FAULT, Reply(403)])
def test_a_service_that_is_down_or_refuses_is_not_asked_for_every_country(server, reply):
    server.fail("gics", reply)
    with pytest.raises(DownloadError, match=f"Nothing usable came from Global Factor Data.*HTTP {reply.status}"):
        download(["USA", "JPN", "BRA", "IND", "DEU"])
    assert server.count("[ind]") == server.count("[deu]") == 0


def test_a_silent_server_times_out(server, monkeypatch):
    monkeypatch.setattr(connection, "CONNECT_SECONDS", 0.1)
    monkeypatch.setattr(connection, "REPLY_SECONDS", 0.1)
    server.fail("", stand_in.SILENCE)
    with pytest.raises(DownloadError, match="cannot be reached: no answer came in time"):
        download()


@pytest.mark.parametrize(("module", "limit"), [(connection, "LARGEST_REPLY"), (connection, "_LARGEST_UNPACKED")])
def test_oversized_replies_are_refused(monkeypatch, module, limit):
    monkeypatch.setattr(module, limit, 1000)
    with pytest.raises(DownloadError, match="than 0.001 MB"):
        download()


def test_no_network_is_said_without_waiting(unplug, waits):
    unplug()
    with pytest.raises(DownloadError, match="Global Factor Data cannot be reached") as caught:
        download()
    assert waits == []
    assert not any(failure.has_saved_copy for failure in caught.value.failures)
    with pytest.raises(DownloadError, match="no saved copy"):
        download(cache="offline")


def test_no_network_offers_old_copies_and_uses_them_only_when_asked(unplug):
    online = download().panel
    age_the_cache()
    unplug()
    with pytest.raises(DownloadError) as caught:
        download()
    assert [failure.has_saved_copy for failure in caught.value.failures] == [True] * 3
    offline = download(cache="offline").panel
    np.testing.assert_array_equal(offline.values, online.values)
    assert f"the oldest from {cache.start_of_month() - timedelta(days=1):%Y-%m-%d}" in offline.notes[-1]


def test_copies_last_until_the_month_ends_or_a_refresh(server):
    download()
    download()
    assert server.count("[usa]") == 1
    download(cache="refresh")
    assert server.count("[usa]") == 2
    age_the_cache()
    download()
    assert server.count("[usa]") == 3


def test_a_damaged_copy_is_fetched_again():
    before = download().panel
    for path in (cache.cache_folder() / "downloads").iterdir():
        path.write_bytes(path.read_bytes()[:100])
    np.testing.assert_array_equal(download().panel.values, before.values)


def test_an_interrupted_download_resumes(server):
    def stop_at_brazil(share, step):
        if step == "Brazil":
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        download(progress=stop_at_brazil)
    server.recover()
    assert len(download().panel.countries) == 3
    assert len(server.requests) == server.count("[bra]") == 1


def test_a_cache_that_cannot_be_written_costs_only_a_note(monkeypatch, tmp_path):
    (tmp_path / "file").touch()
    monkeypatch.setenv("MATCORR_CACHE_DIR", str(tmp_path / "file"))
    result = download()
    assert result.failures == ()
    assert sum("cannot be written" in note for note in result.panel.notes) == 1


def test_progress_rises_to_the_end():
    shares = []
    download(progress=lambda share, step: shares.append(share))
    assert shares == pytest.approx([0, 0, 1 / 3, 2 / 3, 1])


def test_the_argument_beats_the_variable_and_each_address_has_its_own_copies(server):
    download()
    download(base_url=f"{server.url}/mirror/")
    assert server.count("/mirror/industry/[usa]") == 1
