"""``matcorr download``, against the stand-in."""

import errno
import os

import numpy as np
import pytest

from matcorr_app.cli import main
from matcorr_core.readers import read_panel
from matcorr_core.sources.downloads.french import download_french
from matcorr_core.sources.downloads.global_factors import download_global_factors
from matcorr_core.sources.examples import us_industries
from tests.sources.downloads.fixtures import age_the_cache, server, unplug, waits
from tests.sources.downloads.stand_in import HALF_A_FILE, WEB_PAGE

__all__ = ["server", "unplug", "waits"]


@pytest.fixture(autouse=True)
def in_an_empty_folder(monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)


def download(words):
    return main(["download", *words.split()])


def assert_same_returns(read, downloaded):
    assert (read.countries, dict(read.groups)) == (downloaded.countries, dict(downloaded.groups))
    assert read.dates.equals(downloaded.dates)
    np.testing.assert_allclose(read.select(industries=downloaded.industries).values, downloaded.values, atol=1e-12)


@pytest.mark.parametrize("name", ["out.csv", "out.XLSX", "out.parquet"])
def test_the_file_reads_back_and_the_licence_comes_first(name, capsys):
    assert download(f"global-factors --countries USA BRA --weighting equal --first-year 2008 --out {name}") == 0
    expected = download_global_factors(["USA", "BRA"], weighting="equal", first_year=2008).panel
    assert_same_returns(read_panel(name), expected)
    assert "non-commercial" in capsys.readouterr().out.splitlines()[0]


def test_the_rate_file_turns_total_returns_into_excess_returns():
    assert download("french --total --out total.csv") == download("risk-free --out rate.csv") == 0
    excess = read_panel("total.csv", risk_free="rate.csv", risk_free_unit="decimal")
    assert_same_returns(excess, download_french().panel)


def test_yahoo_by_country_and_by_table_agree(tmp_path, capsys):
    (tmp_path / "mine.csv").write_text(
        "ticker,country,industry\nXOM,United States,Energy\nBP.L,United Kingdom,Energy\n"
    )
    assert download("yahoo --countries USA UK --per-sector 1 --out largest.csv") == 0
    assert download("yahoo --tickers mine.csv --out own.csv") == 0
    assert_same_returns(read_panel("own.csv"), read_panel("largest.csv"))
    assert capsys.readouterr().out.count("Survivorship bias") == 2


def test_what_arrived_is_written_and_the_rest_listed(server, capsys):
    server.fail("[jpn]", HALF_A_FILE)
    assert download("global-factors --countries USA JPN --out out.csv") == 0
    assert read_panel("out.csv").countries == ("United States",)
    assert "Japan: the zip is cut off" in capsys.readouterr().err


def test_both_offers_without_a_network_work(unplug, tmp_path, capsys):
    download("french --out first.csv")
    age_the_cache()
    unplug()
    assert download("french --out out.csv") == 2
    (message,) = capsys.readouterr().err.splitlines()
    assert all(words in message for words in ("cannot be reached", "--offline", "matcorr download example"))
    assert not (tmp_path / "out.csv").exists()

    assert download("french --offline --out out.csv") == download("example --out example.csv") == 0
    assert (tmp_path / "out.csv").read_bytes() == (tmp_path / "first.csv").read_bytes()
    np.testing.assert_array_equal(read_panel("example.csv").values, us_industries().values)


@pytest.mark.parametrize(("name", "cause"), [("out.pkl", "format is not offered"), ("no/out.csv", "folder is missing")])
def test_a_bad_file_name_is_refused_before_the_download(server, capsys, name, cause):
    assert download(f"french --out {name}") == 2
    assert cause in capsys.readouterr().err
    assert server.requests == []


def test_the_table_of_tickers_is_never_replaced_by_the_download(server, tmp_path, capsys):
    table = "ticker,country,industry\nXOM,United States,Energy\n"
    (tmp_path / "mine.csv").write_text(table)
    assert download("yahoo --tickers mine.csv --out ./mine.csv") == 2
    assert "which this command reads" in capsys.readouterr().err
    assert ((tmp_path / "mine.csv").read_text(), server.requests) == (table, [])


def test_a_full_disk_leaves_the_earlier_file_whole(monkeypatch, tmp_path, capsys):
    def disk_full(descriptor):
        raise OSError(errno.ENOSPC, "No space left on device")

    (tmp_path / "out.csv").write_text("last month's")
    monkeypatch.setattr(os, "fsync", disk_full)
    assert download("example --out out.csv") == 2
    assert "No space" in capsys.readouterr().err
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("out.csv", "last month's")]


def test_the_check_is_not_fooled_by_saved_copies(server, capsys):
    assert download("check") == 0
    assert [line.split()[0] for line in capsys.readouterr().out.splitlines()] == ["ok"] * 4
    server.fail("Factors", WEB_PAGE)
    server.fail("screener", WEB_PAGE)
    assert download("check") == 1
    assert [line.split()[0] for line in capsys.readouterr().out.splitlines()] == ["ok", "FAILED", "FAILED", "ok"]
