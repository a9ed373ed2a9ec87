"""The Data page's questions, overrides and edits."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from streamlit.testing.v1 import AppTest

from matcorr_app.views.data.upload_state import Upload
from matcorr_core.panel import Panel
from tests.readers.helpers import assert_same, long_text, small_panel, text_file
from tests.readers.made_up import bars, prices, returns_of

PANEL = small_panel(["Japan", "Brazil", "France", "India"], ["Banks", "Energy", "Retail", "Shops"], months=30)
EXAMPLE = replace(small_panel(), simulated=True)


@pytest.fixture
def page(monkeypatch):
    # Every test begins on the example, and the real one is slow to draw.
    monkeypatch.setattr("matcorr_app.state.simulated_world", lambda: EXAMPLE)
    app = AppTest.from_file(Path(__file__).parents[2] / "app.py", default_timeout=120)
    return app.switch_page("pages/data.py")


def upload(page, text):
    page.session_state["upload"] = Upload([text_file(text)])
    return page.run()


def click(page, label):
    return next(button for button in page.button if button.label == label).click().run()


def with_values(values):
    return Panel(values, PANEL.countries, PANEL.industries, PANEL.dates)


def test_bad_input_leaves_the_loaded_data_and_offers_its_remedy(page):
    upload(page, long_text(PANEL))
    upload(page, long_text(PANEL).replace(str(PANEL.values[0, 0, 3]), "![a](b)"))
    (error,) = page.error
    assert "line 5" in error.value
    assert "![a](b)" not in error.value
    assert_same(page.session_state["panel"], PANEL)
    click(page, "Read it as a gap")
    assert not page.error
    assert np.isnan(page.session_state["panel"].values[0, 0, 3])


def test_a_question_is_answered_and_the_answer_can_be_changed(page):
    upload(page, long_text(with_values(8 * PANEL.values)))
    assert "may be decimals or percent" in page.warning[0].value
    assert page.session_state["panel"].simulated
    page.button(key="answer-1").click().run()
    np.testing.assert_allclose(page.session_state["panel"].values, 0.08 * PANEL.values)
    next(box for box in page.selectbox if box.label == "Unit of returns").set_value("decimal").run()
    np.testing.assert_allclose(page.session_state["panel"].values, 8 * PANEL.values)


def test_edits_survive_leaving_out_suspects_and_can_be_undone(page):
    values = PANEL.values.copy()
    values[0, 0, 0], values[3, :, 5:] = 3.0, np.nan
    upload(page, long_text(with_values(values)))
    page.multiselect(key="merge-industries").set_value(["Retail", "Shops"])
    click(page, "Apply")
    page.multiselect(key="move-countries").set_value(["Japan"])
    page.selectbox(key="move-group").set_value("Emerging")
    click(page, "Move")
    click(page, "Keep the well-covered part")
    page.toggle(key="drop-suspects").set_value(True).run()

    panel = page.session_state["panel"]
    assert panel.groups == {"Emerging": ("Japan", "Brazil"), "Developed": ("France",)}
    assert panel.industries == ("Banks", "Energy", "Retail")
    assert np.isnan(panel.values[0, 0, 0])
    for label in ("Restore all the data", "Restore the original names", "Restore the original groups"):
        click(page, label)
    assert page.session_state["panel"].shape == PANEL.shape
    assert page.session_state["panel"].groups["Emerging"] == ("Brazil", "India")
    assert not page.error


@pytest.mark.parametrize("dropped", [False, True])
def test_kept_suspects_are_named_beside_the_verdict(page, dropped):
    values = PANEL.values.copy()
    values[0, 0, 0] = 3.0
    upload(page, long_text(with_values(values))).toggle(key="drop-suspects").set_value(dropped).run()
    page.switch_page("app.py").run()
    assert any("Suspect values" in warning.value for warning in page.warning) != dropped


def role(page, name):
    return next(box for box in page.selectbox if box.label.endswith(f": {name}"))


def test_the_reading_is_shown_and_a_role_changes_in_a_click(page):
    frame = prices(["Banks", "Energy", "Retail"])
    upload(page, frame.assign(Obrot=bars()["Volume"] * np.resize([1, 3], 27)).to_csv())
    assert "trading volumes" in page.warning[0].value
    assert page.dataframe[0].value.iloc[:2, 1].tolist() == ["Banks", str(frame["Banks"].iloc[0])]
    click(page, "Leave out")
    assert [role(page, name).value for name in ("Date", "Banks", "Obrot")] == ["date", "levels", "ignore"]
    np.testing.assert_allclose(page.session_state["panel"].values[0], returns_of(frame))
    role(page, "Energy").set_value("ignore").run()
    assert page.session_state["panel"].industries == ("Banks", "Retail")
    role(page, "Energy").set_value("levels").run()
    assert page.session_state["panel"].industries == ("Banks", "Energy", "Retail")


def test_pasted_cells_and_labels_work_as_files_do(page):
    frame = prices(["AAA", "BBB", "CCC"])
    page.run().text_area(key="pasted-cells").set_value(frame.to_csv(sep="\t"))
    click(page, "Read these cells")
    np.testing.assert_allclose(page.session_state["panel"].values[0], returns_of(frame))
    page.text_area(key="pasted-labels").set_value("AAA\tPeru\tMines\nBBB\tPeru\tMines\nCCC\tPeru\tBanks")
    click(page, "Use these labels")
    panel = page.session_state["panel"]
    assert (panel.countries, panel.industries) == (("Peru",), ("Mines", "Banks"))


def test_too_little_data_is_said_at_once_and_replaces_nothing(page):
    upload(page, prices(["Banks"]).to_csv())
    assert "too little for any analysis" in page.warning[0].value
    assert page.session_state["panel"].simulated
    upload(page, "date,Banks,Energy\n01/02/2020,0.4,-0.3\n01/03/2020,-0.2,0.5\n")
    assert "2 dates, which is too little" in page.warning[0].value
