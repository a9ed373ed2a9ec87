"""Adding data, and undoing, on the Data page."""

from dataclasses import replace

import numpy as np
from streamlit.testing.v1 import AppTest

from matcorr_app.views.data.add_data import Addition
from matcorr_app.views.data.upload_state import Upload
from matcorr_core.sources.downloads.request import Request, fetch
from matcorr_core.studies.study import Origin, Study
from tests.readers.helpers import assert_same, long_text, small_panel, text_file
from tests.sources.downloads.fixtures import server, unplug, waits

__all__ = ["server", "unplug", "waits"]

WHOLE = small_panel(months=31)
OLD, NEW = WHOLE.select(end="2021-06"), WHOLE.select(start="2021-07")


def page():
    import streamlit as st

    from matcorr_app import state
    from matcorr_app.views.data.add_data import add_data_section
    from matcorr_app.views.data.changes import undo_offer

    if "open" in st.session_state:
        state.switch_to(st.session_state.pop("open"))
    undo_offer()
    add_data_section()
    st.button("Take back", on_click=state.take_back_update)


def opened(study, app=None):
    app = app or AppTest.from_function(page, default_timeout=60)
    app.session_state["open"] = study
    return app.run()


def add(app, panel):
    app.session_state["addition"] = Addition(app.session_state["panel"], Upload([text_file(long_text(panel))]))
    return app.run()


def click(app, label):
    next(button for button in app.button if button.label.startswith(label)).click().run()
    assert not app.exception
    return app.session_state["panel"]


def test_a_month_is_added_taken_back_and_restored():
    app = add(opened(Study.of(OLD)), NEW)
    assert "Added 1 month" in app.success[0].value
    assert_same(app.session_state["panel"], WHOLE)
    assert click(app, "Take back") is OLD
    assert not app.success
    assert app.markdown[0].value.startswith("The last update was taken back")
    assert_same(click(app, "Undo"), WHOLE)


def test_nothing_is_added_to_simulated_data():
    simulated = replace(OLD, simulated=True)
    app = add(opened(Study.of(simulated)), NEW)
    assert "Upload your data as a study of its own" in app.info[0].value
    assert app.session_state["panel"] is simulated


def test_revisions_wait_for_an_answer():
    revised = replace(WHOLE, values=WHOLE.values + 0.001 * (np.arange(31) == 3))
    app = add(opened(Study.of(OLD)), revised)
    assert "revises 6 returns" in app.warning[0].value
    assert len(app.dataframe[0].value) == 6
    assert click(app, "Cancel") is OLD
    assert_same(click(add(app, revised), "Keep the stored"), WHOLE)
    assert_same(click(add(app, revised), "Accept"), revised)


def test_a_question_is_answered_with_a_button():
    app = add(opened(Study.of(OLD, Origin(guesses={"unit": "decimal"}))), replace(NEW, values=100 * abs(NEW.values)))
    assert app.session_state["panel"] is OLD
    added = click(app, "Percent").select(start="2021-07")
    assert_same(added, replace(NEW, values=abs(NEW.values)))


def test_replacing_the_data_is_undone_with_every_choice():
    study = Study.of(OLD)
    study = replace(study, name="Mine", settings=study.settings.changed(alpha=0.01))
    app = opened(study)
    assert "Undo" not in [button.label for button in app.button]
    opened(Study.of(NEW), app)
    click(app, "Undo")
    assert app.session_state["study"] == study


def test_a_downloaded_study_refreshes_in_a_click_and_a_failure_changes_nothing(server, unplug):
    request = Request("global-factors", {"countries": ["Brazil", "Japan"]})
    whole = fetch(request).panel
    server.requests.clear()
    app = opened(Study.of(whole.select(end="2010-11"), Origin(download=request)))
    assert server.requests == []
    refreshed = click(app, "Refresh from")
    assert server.requests
    assert_same(refreshed, whole)
    unplug()
    assert click(app, "Refresh from") is refreshed
    assert "cannot be reached" in app.error[0].value
