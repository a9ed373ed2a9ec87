from dataclasses import replace

from matcorr_core.analysis.compare.revision import carried_over, moved_on
from matcorr_core.analysis.compare.selection import between_countries, between_groups, default_selection
from matcorr_core.analysis.markets.settings import MarketsSettings
from matcorr_core.analysis.settings import Settings, WithinSettings
from matcorr_core.analysis.world.settings import WorldSettings
from matcorr_core.panel.relabel import rename_industries
from matcorr_core.portfolio.settings import PortfolioSettings
from matcorr_core.portfolio.world.limits import WorldLimits
from matcorr_core.readers.holdings import Holdings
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


def renamed(settings, names):
    renames = [(name, names.get(name, name)) for name in PANEL.industries]
    return carried_over(settings, PANEL, rename_industries(PANEL, names), renames)


def test_what_was_left_out_or_followed_takes_its_new_name():
    selection = replace(default_selection(PANEL), industries=PANEL.industries[:5])
    before = Settings(
        selection, portfolio=PortfolioSettings(excluded=("Oil",)), markets=MarketsSettings(industry="Oil")
    )
    settings, notices = renamed(before, {"Oil": "Energy", "Water": "Utilities"})
    assert settings.selection.industries == ("Banks", "Energy", "Retail", "Steel", "Tech")
    assert (settings.portfolio.excluded, settings.markets.industry, notices) == (("Energy",), "Energy", [])


def test_an_excluded_industry_that_is_merged_into_a_held_one_is_held_with_a_notice():
    before = Settings(default_selection(PANEL), portfolio=PortfolioSettings(excluded=("Oil",)))
    settings, (notice,) = renamed(before, {"Oil": "Steel"})
    assert settings.portfolio.excluded == ()
    assert notice.startswith("You had left out Oil.")


def test_dates_that_ran_to_the_end_move_on_and_others_stay():
    shorter = PANEL.select(end="2015-10")
    selection = replace(default_selection(shorter), start="2011-01", end="2015-10")
    settings, notices = moved_on(
        Settings(selection, within=WithinSettings("North", "2012-01", "2015-10")), shorter, PANEL
    )
    assert (settings.selection.start, settings.selection.end, notices) == ("2011-01", None, [])
    assert settings.within == WithinSettings("North", "2012-01", "2015-12")
    fixed = Settings(replace(selection, end="2014-12"))
    assert moved_on(fixed, shorter, PANEL) == (fixed, [])


def test_holdings_and_limits_follow_a_rename():
    def world(oil):
        limits = WorldLimits(
            caps=((oil, 0.2), ("Land 0", 0.3)), floors=((f"Land 1 | {oil}", 0.01),), excluded=("Tech",)
        )
        return WorldSettings(limits, Holdings((("Land 0", oil, 0.6), ("Land 1", "Banks", 0.4))))

    settings, _ = renamed(Settings(default_selection(PANEL), world=world("Oil")), {"Oil": "Energy"})
    assert settings.world == world("Energy")
