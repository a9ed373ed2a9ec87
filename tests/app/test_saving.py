"""Sessions that share a data folder, as tabs and restarts do."""

import errno
import os
from dataclasses import replace
from types import SimpleNamespace

import pytest
import streamlit as st
from streamlit.testing.v1 import AppTest

import matcorr_app
from matcorr_app import saving
from matcorr_core.studies.store import Store, data_folder
from matcorr_core.studies.study import Study
from tests.panels import small_panel

STUDY = Study.of(small_panel(size=2, periods=30))


def page():
    """The frame's saving alone, around one setting."""
    import streamlit as st

    from matcorr_app import saving, state
    from matcorr_app.views.data.study import studies_section
    from matcorr_app.widgets import setting

    saving.synchronise()
    setting(st.number_input, "Seed", "method.seed", 0)
    studies_section()
    st.text(st.session_state.pop("notice", "") + st.session_state.pop("refusal", "") + saving.fault())
    st.text(str(state.is_unsaved()))


@pytest.fixture(autouse=True)
def store(tmp_path, monkeypatch):
    monkeypatch.setenv("MATCORR_DATA_DIR", str(tmp_path))
    monkeypatch.setattr(matcorr_app, "keeps_studies", True)
    monkeypatch.setattr("matcorr_app.state.simulated_world", lambda: replace(STUDY.panel, simulated=True))
    visit_with(monkeypatch, {"Host": "localhost:8501"})
    return Store(data_folder())


def visit_with(monkeypatch, headers):
    monkeypatch.setattr(st, "context", SimpleNamespace(headers=headers))


def tab(key=None):
    app = AppTest.from_function(page, default_timeout=60)
    if key:
        app.query_params["study"] = key
    return app.run()


def set_seed(app, seed):
    return app.number_input[0].set_value(seed).run()


def seeds(store):
    return sorted(store.open(key)[0].settings.method.seed for key in store.recent())


def told(app):
    return app.text[0].value


@pytest.mark.parametrize(
    ("headers", "is_local"),
    [
        ({"Host": "127.0.0.1:8501", "Origin": "http://127.0.0.1:8501"}, True),
        ({"Host": "[::1]:8501"}, True),
        ({"Host": "LOCALHOST"}, True),
        ({}, False),
        ({"Host": "localhost.example:8501"}, False),
        ({"Host": "127.0.0.1.example"}, False),
        ({"Host": "[broken"}, False),
        ({"Host": "localhost", "Origin": "https://site.example"}, False),
        ({"Host": "localhost", "X-Forwarded-For": "192.0.2.1"}, False),
    ],
)
def test_only_a_visitor_at_this_computer_has_studies(monkeypatch, headers, is_local):
    visit_with(monkeypatch, headers)
    assert (saving.store() is not None) == is_local


@pytest.mark.parametrize(("flags", "keeps"), [([], True), (["--host", "127.0.0.1"], False), (["--no-saving"], False)])
def test_only_the_plain_command_keeps_studies(monkeypatch, flags, keeps):
    from matcorr_app.cli import main

    monkeypatch.setattr("streamlit.web.cli.main", lambda *arguments, **options: None)
    monkeypatch.setattr("matcorr_app.startup.warm_up", lambda: None)
    main(flags)
    assert matcorr_app.keeps_studies == keeps


def test_the_example_is_made_ready_only_for_a_user_who_will_see_it(store):
    assert not saving.will_resume()
    store.add(STUDY)
    assert saving.will_resume()
    store.switch(False)
    assert not saving.will_resume()


def test_a_shared_server_neither_shows_nor_stores_a_study(store, monkeypatch):
    key = store.add(STUDY).key
    monkeypatch.setattr(matcorr_app, "keeps_studies", False)
    app = set_seed(tab(key), 5)
    assert app.session_state["panel"].simulated
    assert not app.button
    assert seeds(store) == [0]


def test_the_example_is_saved_only_once_it_is_changed(store):
    app = tab()
    assert not store.folder.exists()
    set_seed(app, 3)
    assert seeds(store) == [3]
    assert tab().number_input[0].value == 3


def test_an_idle_tab_follows_and_a_stale_change_becomes_a_copy(store):
    key = store.add(STUDY).key
    first, idle, stale = tab(key), tab(key), tab(key)
    set_seed(first, 1)
    assert idle.run().number_input[0].value == 1
    assert "changed in another tab" in told(idle)
    set_seed(stale, 2)
    assert "a study of its own" in told(stale)
    assert seeds(store) == [1, 2]
    assert tab(key).number_input[0].value == 1


def test_a_deleted_study_stays_deleted_until_another_tab_changes_it(store):
    key = store.add(STUDY).key
    first, second = tab(key), tab(key)
    first.button(key=f"delete-{key}").click().run()
    assert first.session_state["panel"].simulated
    assert "deleted" in told(second.run())
    assert seeds(store) == []
    set_seed(second, 4)
    assert seeds(store) == [4]


def test_a_full_disk_is_told_and_the_change_is_saved_once_there_is_room(store, monkeypatch):
    def full(descriptor):
        raise OSError(errno.ENOSPC, "No space left on device")

    app = tab(store.add(STUDY).key)
    with monkeypatch.context() as disk:
        disk.setattr(os, "fsync", full)
        set_seed(app, 6)
    assert "No space left" in told(app)
    assert (app.text[1].value, seeds(store)) == ("True", [0])
    app.run()
    assert (told(app), app.text[1].value, seeds(store)) == ("", "False", [6])


def test_a_damaged_study_is_named_and_left_alone(store):
    store.add(STUDY)
    (store.folder / "broken.matcorr").write_bytes(b"PK")
    app = tab("broken")
    assert "broken.matcorr is damaged" in told(app)
    set_seed(app, 1)
    assert (store.folder / "broken.matcorr").read_bytes() == b"PK"
    assert len(store.recent()) == 3


def test_saving_can_be_turned_off_and_on(store):
    app = tab(store.add(STUDY).key)
    set_seed(app.toggle(key="saving-switch").set_value(False).run(), 7)
    assert (seeds(store), app.text[1].value) == ([0], "True")
    assert "study" not in app.query_params
    app.toggle(key="saving-switch").set_value(True).run()
    assert seeds(store) == [7]
