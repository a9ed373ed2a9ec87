"""The logic of the pages, without a browser."""

from dataclasses import replace

import pytest
import streamlit as st
from streamlit.testing.v1 import AppTest

from matcorr_app import cached
from matcorr_app.text import plain
from matcorr_core.analysis.compare import fit as fit_module
from tests.browser.dashboard import ROOT
from tests.panels import quick_settings, small_panel


def opened(page=None, panel=None):
    panel = panel or small_panel()
    app = AppTest.from_file(ROOT / "app.py", default_timeout=120)
    for key, value in {"panel": panel, "settings": quick_settings(panel), "other_modes": {}}.items():
        app.session_state[key] = value
    return (app.switch_page(f"pages/{page}.py") if page else app).run()


def errors(app):
    assert not app.exception
    return [error.value for error in app.error]


@pytest.fixture(autouse=True)
def _fresh_session():
    """Every AppTest has the same session id, and so would inherit the last one's results."""
    st.cache_resource.clear()


@pytest.fixture
def fits(monkeypatch):
    """One entry for each time that the paper's test is fitted."""
    calls, real = [], fit_module.two_sample_test
    monkeypatch.setattr(
        fit_module, "two_sample_test", lambda *sides, **options: calls.append(1) or real(*sides, **options)
    )
    return calls


def test_a_new_level_or_threshold_refits_nothing(fits):
    app = opened("compare")
    app.get_by_key("thresholds.alpha").set_value(0.001).run()
    app.get_by_key("thresholds.tau").set_value(9.0).run()
    app.get_by_key("thresholds.adjustment").set_value("false-discovery").run()
    assert any("too little data" in text.value for text in app.markdown)
    assert len(fits) == 1
    app.get_by_key("method.center").set_value(False).run()
    assert len(fits) == 2


def test_a_session_keeps_only_its_last_few_fits(fits):
    app = opened()
    for seed in range(1, cached.MOST_ENTRIES + 1):
        app.get_by_key("method.seed").set_value(seed).run()
    fits.clear()
    app.get_by_key("method.seed").set_value(1).run()
    assert not fits
    app.get_by_key("method.seed").set_value(0).run()
    assert len(fits) == 1


def test_the_bandwidth_is_shown_and_can_be_set():
    app = opened("compare", small_panel(size=8, periods=36)).get_by_key("paper").set_value(True).run()
    assert any(plain("(chosen from the data)") in text.value for text in app.markdown)
    app.get_by_key("method.bandwidth").set_value(4).run()
    assert any(plain("bandwidth 4 (as set)") in text.value for text in app.markdown)


@pytest.mark.parametrize(
    ("page", "choices"),
    [
        ("compare", {"picture": "Differences", "table": "Industries"}),
        ("compare", {"paper": True, "picture": "Correlations", "table": "Every method"}),
        ("compare", {"paper": True, "picture": "Banded and vector", "table": "Industries"}),
        ("compare", {"mode": "dates", "method.remove_market": True}),
        ("correlations", {"subject": "Land 3", "within-picture": "Correlations", "within-table": "Every method"}),
        ("correlations", {"within-picture": "Banded and vector"}),
        ("correlations", {"between": "Months", "within-picture": "Signs"}),
        ("data", {"coverage": "By date"}),
    ],
)
def test_every_view_shows_a_picture(page, choices):
    app = opened(page)
    for key, value in choices.items():
        app.get_by_key(key).set_value(value).run()
        assert errors(app) == []
    assert app.get("plotly_chart")


def test_a_country_in_both_groups_gets_one_message_and_can_be_undone():
    app = opened("compare")
    app.multiselect(key="group-countries-0").select("Land 9").run()
    assert errors(app) == [plain("Land 9 is in both North and South. Keep a country on one side.")]
    assert errors(app.multiselect(key="group-countries-1").unselect("Land 9").run()) == []


def test_each_mode_remembers_its_sides():
    app = opened("compare")
    app.get_by_key("mode").set_value("countries").run()
    app.selectbox(key="country-1").select("Land 0").run()
    app.get_by_key("mode").set_value("groups").run()
    app.get_by_key("mode").set_value("countries").run()
    assert [side.name for side in app.session_state["settings"].selection.sides] == ["Land 1", "Land 0"]


def test_one_country_cannot_be_split_into_groups():
    app = opened("compare", replace(small_panel().select(countries=["Land 0"]), groups={}))
    app.get_by_key("mode").set_value("groups").run()
    assert "Compare two date ranges" in errors(app)[0]
    assert app.get_by_key("mode").value == "dates"


def test_a_fault_of_our_own_shows_no_traceback(monkeypatch):
    monkeypatch.setattr(fit_module, "cut_sides", lambda *_: 1 / 0)
    assert "Your data is still loaded" in errors(opened())[0]


def test_dates_can_be_typed():
    app = opened("data").get_by_key("window-end-0").set_value("2012").run()
    assert app.session_state["settings"].selection.start == "2012-01"
    assert "Write dates like" in errors(app.get_by_key("window-end-1").set_value("last week").run())[0]
    assert app.get_by_key("window-end-1").value == "2015-12"


def test_the_overview_speaks_no_jargon():
    app = opened(panel=small_panel(size=8, periods=36))
    words = " ".join(text.value for kind in ("markdown", "caption") for text in app.main.get(kind)).lower()
    assert "published test finds" in words
    assert ("bandwidth" in words, "whiten" in words) == (False, False)


def test_an_earlier_study_is_offered_the_stronger_test_in_a_click():
    app = opened().get_by_key("method.robust").set_value(False).run()
    next(button for button in app.button if button.label == "Use the stronger test").click().run()
    assert app.session_state["settings"].method.robust
    assert "Use the stronger test" not in [button.label for button in app.button]
