import pytest

from matcorr_core.panel.countries import GROUPINGS, country_code, country_name, default_grouping, group_countries
from matcorr_core.panel.sectors import FRENCH_30, french_industry, sector_of


@pytest.mark.parametrize(
    ("label", "code"),
    [
        *[("germany", "DEU"), ("JP", "JPN"), ("bra", "BRA"), ("U.K.", "GBR"), ("Korea, Republic of", "KOR")],
        *[("NETHERLAND", "NLD"), ("PHILIPPINE", "PHL"), ("SWITZ", "CHE"), ("Turkiye", "TUR"), ("Austria", "AUT")],
        *[("Banks", None), ("Market 01", None), ("Americas", None), ("", None)],
    ],
)
def test_countries_are_recognised(label, code):
    assert country_code(label) == code


def test_every_listed_market_is_recognised_by_its_name_and_has_one_region():
    regions = " ".join(GROUPINGS["regions"].values()).split()
    for code in " ".join(members for groups in GROUPINGS.values() for members in groups.values()).split():
        assert country_code(country_name(code)) == code
        assert regions.count(code) == 1


def test_the_papers_lists_differ_from_todays():
    assert [len(members.split()) for members in GROUPINGS["paper"].values()] == [22, 21]
    names = ["Israel", "JP", "Atlantis"]
    assert group_countries(names, "paper") == {"Emerging": ("Israel",), "Developed": ("JP",)}
    assert group_countries(names, "today") == {"Developed": ("Israel", "JP")}


def test_the_default_grouping_leaves_something_to_compare():
    assert default_grouping(["US", "JP", "BR", "IN"]) == "today"
    assert default_grouping(["US", "CA", "DE", "FR"]) == "regions"
    assert default_grouping(["US", "GB", "DE", "FR"]) == "euro"


def test_sic_codes():
    codes = {2047: "Hshld", 2048: "Food", 2810: "Chems", 3711: "Autos", 7372: "Servs", 7373: "BusEq", 4953: "Other"}
    assert {code: french_industry(code) for code in codes} == codes
    assert {french_industry(code) for code in range(100, 10_000)} == set(FRENCH_30)
    assert len(FRENCH_30) == 30


def test_a_part_of_a_sector_is_not_the_sector():
    assert sector_of("FINANCIAL SVS") == sector_of("Financials") != sector_of("Banks")
    assert sector_of("Widgets") is None
