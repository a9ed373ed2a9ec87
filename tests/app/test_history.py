import numpy as np

from matcorr_core import Panel
from matcorr_core.analysis.history.settings import HistorySettings
from tests.app.opening import open_page
from tests.app.test_pages import errors
from tests.histories import changing_panel


def said(app):
    return " ".join(text.value for text in (*app.markdown, *app.caption, *app.info)).replace("\\", "")


def test_the_choices_go_into_the_settings_and_change_the_answer():
    app = open_page("history", changing_panel())
    assert "correlation in the 4 countries" in said(app)
    assert "level of correlation moved around 201" in said(app)
    app.get_by_key("history-of").set_value("South (group)").run()
    app.get_by_key("history-window").set_value(60).run()
    assert "correlation in South" in said(app)
    assert "in the 60 months to 2021-12" in said(app)
    app.get_by_key("history-of").set_value("Land 1").run()
    app.get_by_key("history").set_value("Falling markets").run()
    assert "in Land 1" in said(app)
    assert "in falls and" in said(app)
    assert app.session_state["settings"].history == HistorySettings(country="Land 1", window=60)
    assert not errors(app)


def test_choosing_a_break_shows_its_heatmaps():
    panel = changing_panel(periods=216)
    values = np.concatenate([panel.values[..., :144], changing_panel(seed=1).values[..., :72]], axis=2)
    app = open_page("history", Panel.from_array(values, dates=panel.dates))
    app.get_by_key("history").set_value("Breaks").run()
    first, *_, last = (option.split()[0] for option in app.get_by_key("history-break").options if "level" in option)
    for date, verb in ((first, "rose"), (last, "fell")):
        app.get_by_key("history-break").set_value(f"level {date}").run()
        assert f"Before the break of {date}" in said(app)
        assert f"around {date}, mean correlation {verb}" in said(app)
    assert not errors(app)


def test_a_short_history_gets_its_line_and_is_told_what_the_tests_need():
    app = open_page("history", changing_panel(periods=40))
    assert "Mean industry correlation" in said(app)
    assert "at least 60 are needed" in said(app)
    assert not errors(app)
    for view, needed in (("Breaks", 60), ("Falling markets", 48)):
        app.get_by_key("history").set_value(view).run()
        assert f"at least {needed} are needed" in said(app)
        assert not errors(app)
