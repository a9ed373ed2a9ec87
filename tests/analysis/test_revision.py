from dataclasses import replace

from matcorr_core.analysis.compare.revision import carried_over
from matcorr_core.analysis.compare.selection import between_countries, between_groups, default_selection
from matcorr_core.analysis.settings import Settings
from matcorr_core.panel.relabel import rename_industries
from matcorr_core.portfolio.settings import PortfolioSettings
from tests.panels import small_panel

PANEL = small_panel()


def sides(settings):
    return [(side.name, len(side.countries)) for side in settings.selection.sides]


def test_chosen_groups_follow_a_regrouping():
    before = PANEL.with_groups("AAABBBCCCC")
    settings, notices = carried_over(
        Settings(between_groups(before, "B", "C")), before, PANEL.with_groups("CAABBBCCCC")
    )
    assert (sides(settings), notices) == ([("B", 3), ("C", 5)], [])


def test_groups_that_are_gone_give_way_with_a_notice():
    settings, notices = carried_over(Settings(default_selection(PANEL)), PANEL, PANEL.with_groups("XXXXYYYYYY"))
    assert (sides(settings), notices) == ([("X", 4), ("Y", 6)], ["The comparison is now X against Y."])


def test_trimming_keeps_two_countries_and_cuts_date_ranges():
    trimmed = PANEL.select(countries=PANEL.countries[:9], start="2010-07")
    countries = Settings(between_countries("Land 3", "Land 8"))
    assert carried_over(countries, PANEL, trimmed) == (countries, [])
    dates, _ = carried_over(Settings(default_selection(PANEL, "dates")), PANEL, trimmed)
    assert sides(dates) == [("2010-07 to 2012-12", 9), ("2013-01 to 2015-12", 9)]


def test_a_rename_keeps_every_other_choice():
    selection = replace(between_countries("Land 3", "Land 8"), industries=PANEL.industries[:5], start="2011-01")
    before = Settings(selection, portfolio=PortfolioSettings(max_weight=0.4, excluded=("Oil",)))
    settings, notices = carried_over(before, PANEL, rename_industries(PANEL, {"Banks": "Finance"}))
    assert settings == replace(before, selection=replace(selection, industries=("Finance", *PANEL.industries[1:5])))
    assert notices == []
    settings, notices = carried_over(before, PANEL, rename_industries(PANEL, {"Oil": "Energy"}))
    assert settings.portfolio.excluded == ()
    assert notices[0].startswith("You had left out Oil.")
