import numpy as np
import pytest

from matcorr_core.errors import InputError
from matcorr_core.panel.sectors import GICS_SECTORS
from matcorr_core.sources.downloads.global_factors import download_global_factors
from matcorr_core.sources.downloads.outcome import DownloadError, Failure
from tests.sources.downloads.library_replies import MONTHS, sector_returns, zipped
from tests.sources.downloads.stand_in import NOT_FOUND, Reply


@pytest.mark.parametrize(("weighting", "scheme"), [("value", "vw"), ("capped", "vw_cap"), ("equal", "ew")])
def test_every_return_arrives_unchanged_with_its_gaps(weighting, scheme):
    panel = download_global_factors(["US", "brazil"], weighting=weighting, first_year=2006).panel
    kept = MONTHS.year >= 2006
    assert panel.countries == ("United States", "Brazil")
    assert panel.industries == tuple(GICS_SECTORS.values())
    assert panel.dates.equals(MONTHS[kept])
    np.testing.assert_array_equal(panel.values, [sector_returns(code, scheme)[:, kept] for code in ("usa", "bra")])


def test_one_call_gives_both_groups_with_the_licence(server):
    result = download_global_factors()
    assert {group: len(members) for group, members in result.panel.groups.items()} == {"Emerging": 23, "Developed": 23}
    assert result.failures == ()
    assert "For Kuwait, the service has no sector returns from 2005 on." in result.panel.notes
    assert server.count("[kwt]") == 0
    assert "CC BY-NC 4.0" in result.panel.source
    assert any("excess of the risk-free rate" in note for note in result.panel.notes)


def test_a_market_without_sectors_is_a_failure_when_asked_for_by_name():
    failures = download_global_factors(["USA", "Kuwait"]).failures
    assert failures == (Failure("Kuwait", "the service has no sector returns from 2005 on"),)


def test_a_missing_list_of_countries_costs_nothing(server):
    server.fail("availability", NOT_FOUND)
    result = download_global_factors(["USA", "JPN"])
    assert (result.panel.countries, result.failures) == (("United States", "Japan"), ())


@pytest.mark.parametrize(
    ("body", "reason"),
    [
        (zipped("a.csv", "sector,month,r\n10,2005-01-31,0.1"), "no longer has a sector, a date and a return"),
        (zipped("a.csv", "gics,date,ret\n10,2005-01-31,lots"), "no longer has a sector, a date and a return"),
        (zipped("a.csv", ""), "no longer has a sector, a date and a return"),
        (zipped("a.csv", "gics,date,ret\n"), "no sector returns from 2005 on"),
        (zipped("a.txt", "Moved"), "holds no CSV"),
    ],
    ids=["other columns", "text", "empty file", "no rows", "no csv"],
)
def test_a_file_of_another_shape_is_listed_and_the_rest_kept(server, body, reason):
    server.fail("[jpn]", Reply(body=body))
    result = download_global_factors(["USA", "JPN"])
    assert result.panel.countries == ("United States",)
    assert reason in result.failures[0].reason


def test_a_first_year_after_the_data_says_so():
    with pytest.raises(DownloadError, match="United States: the service has no sector returns from 2015 on"):
        download_global_factors(["USA"], first_year=2015)


@pytest.mark.parametrize(
    ("choice", "message"),
    [
        ({"countries": ["Atlantis"]}, "no country called Atlantis"),
        ({"countries": []}, "No country is chosen"),
        ({"weighting": "price"}, "no weighting called 'price'"),
        ({"first_year": 3000}, "cannot be 3000"),
    ],
)
def test_bad_choices_are_refused_before_any_request(server, choice, message):
    with pytest.raises(InputError, match=message):
        download_global_factors(**choice)
    assert server.requests == []
