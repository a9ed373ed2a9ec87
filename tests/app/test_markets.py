from matcorr_core.analysis.markets.settings import MarketsSettings
from tests.app.opening import open_page
from tests.app.test_pages import errors
from tests.regions import REGIONS, regional_panel


def headline(app):
    return next(text.value for text in app.markdown if text.value.startswith("####"))


def test_the_choices_go_into_the_settings_and_change_the_answer():
    app = open_page("markets", regional_panel(market=1.5))
    assert "most closely in" in headline(app)
    app.get_by_key("markets-view").set_value("Across countries").run()
    app.get_by_key("markets.industry").set_value("Oil").run()
    assert "Oil returns in 15 countries" in headline(app)
    app.get_by_key("markets.grouping").set_value("Developed and emerging").run()
    app.get_by_key("markets-view").set_value("Groups").run()
    assert "between Emerging and Developed" in headline(app)
    assert app.session_state["settings"].markets == MarketsSettings("today", "Oil")
    assert not errors(app)


def test_a_button_opens_two_groups_on_compare():
    app = open_page("markets", regional_panel(market=1.5), **{"markets-view": "Groups"})
    app.get_by_key("open-groups-2").click().run()
    sides = app.session_state["settings"].selection.sides
    assert [(side.name, side.countries) for side in sides] == list(REGIONS.items())[1:]
    assert app.title[0].value == "Compare"


def test_one_country_is_told_how_many_are_needed():
    app = open_page("markets", regional_panel().select(countries=["Spain"]))
    assert not errors(app)
    assert "at least 2 countries" in app.info[0].value
