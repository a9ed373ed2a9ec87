"""The download forms and the Overview's offer, against the stand-in."""

from streamlit.testing.v1 import AppTest

from tests.sources.downloads.fixtures import age_the_cache, server, unplug, waits
from tests.sources.downloads.stand_in import SERVER_FAULT

__all__ = ["server", "unplug", "waits"]


def page(view):
    from matcorr_app import shell, state
    from matcorr_app.views.data import downloads

    state.panel()
    with shell.messages():
        getattr(downloads, view)()


def opened(view="download_forms", source=None):
    app = AppTest.from_function(page, args=(view,), default_timeout=120)
    if source:
        app.query_params["source"] = source
    return app.run()


def click(app, label):
    next(button for button in app.button if button.label == label).click().run()
    assert not app.exception
    return app.session_state["panel"]


def test_the_offer_shows_the_licence_then_loads_both_groups_in_one_click(server, monkeypatch):
    monkeypatch.setattr("matcorr_core.sources.downloads.global_factors.MARKETS", ("BRA", "IND", "JPN", "USA"))
    app = opened("offer_real_data")
    assert "commercial use only" in app.caption[0].value
    assert server.requests == []
    assert list(click(app, "Download Global Factor Data").groups) == ["Emerging", "Developed"]
    assert not app.button


def test_a_partial_download_is_loaded_listed_and_completed(server):
    server.fail("[jpn]", SERVER_FAULT)
    app = opened()
    app.multiselect[0].set_value(["Brazil", "Japan"])
    assert click(app, "Download").countries == ("Brazil",)
    assert app.dataframe[0].value["Missing"].tolist() == ["Japan"]
    server.recover()
    assert click(app, "Try again").countries == ("Brazil", "Japan")
    assert app.success
    assert not app.dataframe


def test_yahoo_warns_first_and_takes_the_chosen_countries():
    app = opened(source="Yahoo")
    assert "Survivorship" in app.warning[0].value
    app.multiselect[0].set_value(["Japan", "Germany"])
    assert click(app, "Download").countries == ("Japan", "Germany")
    assert app.session_state["study"].origin.download.arguments["countries"] == ["Japan", "Germany"]


def test_without_a_network_the_data_stays_and_the_example_is_offered(unplug):
    unplug()
    app = opened(source="French's library")
    assert click(app, "Download").simulated
    assert "cannot be reached" in app.error[0].value
    assert "Use the saved copy" not in [button.label for button in app.button]
    assert len(click(app, "Open the US example").industries) == 12
    assert not app.error


def test_without_a_network_an_old_copy_is_offered(unplug):
    click(opened(source="French's library"), "Download")
    age_the_cache()
    unplug()
    app = opened(source="French's library")
    assert click(app, "Download").simulated
    assert len(click(app, "Use the saved copy").industries) == 30
