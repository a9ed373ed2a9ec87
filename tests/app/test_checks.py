import streamlit as st

from matcorr_app.text import plain
from matcorr_core.analysis.checks import placebo, run_checks
from matcorr_core.analysis.compare.analysis import analyse
from tests.app.test_pages import errors, opened


def test_the_page_shows_the_reports_checks_and_a_new_level_reruns_none(monkeypatch):
    monkeypatch.setattr(placebo, "default_splits", lambda fit: 20)
    st.cache_resource.clear()
    app = opened("checks")
    monkeypatch.setattr(placebo, "paper_placebo", None)
    app.get_by_key("thresholds.alpha").set_value(0.1).run()
    assert not errors(app)

    monkeypatch.undo()
    monkeypatch.setattr(placebo, "default_splits", lambda fit: 20)
    shown = [text.value for text in app.markdown]
    for check in run_checks(analyse(app.session_state["panel"], app.session_state["settings"])):
        assert plain(check.finding) in shown
        assert f"**What to do.** {plain(check.advice)}" in shown
