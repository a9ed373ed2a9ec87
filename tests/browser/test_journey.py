"""The dashboard as an analyst meets it."""

import csv
import io
import re

import pytest
from playwright.sync_api import expect

import matcorr_core as mc
from matcorr_app.views.frame.sidebar import PAGES
from tests.browser.dashboard import Tab
from tests.panels import AWKWARD, AWKWARD_GROUPS, awkward_panel, small_panel, written

pytestmark = pytest.mark.browser


def uploaded(tab, panel, path):
    tab.open("data").upload(written(panel, path))
    expect(tab.sidebar).to_contain_text(path.name)
    return tab


def headline(tab):
    return tab.main.locator("h4").first


def click_cell(tab, row, column):
    """Click where the row's and the column's labels cross, which also shows that they line up with the cells."""
    chart = tab.main.locator(".js-plotly-plot").first
    chart.scroll_into_view_if_needed()
    x, y = chart.evaluate(
        """(chart, names) => ['x', 'y'].map((axis, position) => {
            const labels = [...chart.querySelectorAll(`.${axis}tick text`)];
            const place = labels.find(node => node.textContent == names[position]).transform.baseVal[0].matrix;
            return chart.getBoundingClientRect()[axis] + (position ? place.f : place.e);
        })""",
        [column, row],
    )
    tab.page.mouse.move(x, y)
    expect(chart.locator(".hovertext")).to_contain_text(f"{row} and {column}")
    tab.page.mouse.click(x, y)
    tab.settle()


@pytest.mark.parametrize("title", PAGES)
def test_a_cold_deep_link_opens_on_a_result(tab, title):
    tab.open("" if title == "Overview" else title.lower())
    expect(tab.main.locator("h1")).to_have_text(title)
    expect(tab.main).to_contain_text("Simulated data")
    expect(tab.sidebar).to_contain_text("Emerging (22 countries)")
    expect(headline(tab)).not_to_be_empty()
    assert tab.errors() == []


def test_the_heatmap_has_square_cells_and_room_for_its_names_and_the_truth_can_be_revealed(tab):
    charts = tab.open().main.locator(".js-plotly-plot")
    expect(charts).to_have_count(2)
    given, used = charts.evaluate_all(
        """charts => ['margin', '_size'].map(
            name => charts.map(chart => [...'lrtb'].map(side => chart._fullLayout[name][side])))"""
    )
    assert used == given, "Plotly draws a figure again for each margin that it must widen"
    cells = tab.main.locator(".heatmaplayer image").first.bounding_box()
    assert cells["width"] == pytest.approx(cells["height"], abs=2)
    assert cells["width"] > 30 * 12, "each of the 30 rows needs room for its name"
    tab.click("Reveal what was planted")
    expect(tab.main).to_contain_text(re.compile(r"confirms \d+ planted pairs"))


def test_from_an_upload_to_a_heatmap_and_weights(tab, tmp_path):
    panel = small_panel()
    uploaded(tab, panel, tmp_path / "mine.csv").go("Compare")
    expect(headline(tab)).to_contain_text("in North than in South")
    expect(tab.main).not_to_contain_text("Simulated")

    click_cell(tab, "Tech", "Water")
    expect(tab.page.get_by_role("combobox", name="With")).to_have_value("Water")
    assert tab.download("heatmap-png")[1].startswith(b"\x89PNG")
    pairs = list(csv.DictReader(io.StringIO(tab.download("pairs-csv")[1].decode("utf-8-sig"))))
    expected = mc.country_permutation_test(panel.group("North"), panel.group("South"), robust=True).difference
    assert float(pairs[0]["Difference"]) == pytest.approx(expected.loc["Banks", "Oil"])

    tab.click("Export")
    assert b"Minimum-variance weights" in tab.download("report")[1]
    tab.page.keyboard.press("Escape")
    name, weights = tab.go("Portfolio").download("weights-csv")
    assert name == "weights.csv"
    assert sum(float(row["In North"]) for row in csv.DictReader(io.StringIO(weights.decode()))) == pytest.approx(1)


def test_choices_survive_a_page_switch_a_bad_upload_and_a_saved_study(tab, tmp_path):
    uploaded(tab, small_panel(), tmp_path / "mine.csv").pick("Industries left out", "Tech")
    tab.go("Compare").click("Two countries").pick("Second country", "Land 7").go("Data")
    (tmp_path / "letter.csv").write_text("Dear reader, this is no table.")
    tab.upload(tmp_path / "letter.csv")
    assert len(tab.errors()) == 1
    assert "letter.csv" in tab.errors()[0]
    in_use = re.compile("mine.csv.*Land 0.*Land 7.*5 industries", re.S)
    expect(tab.sidebar).to_contain_text(in_use)

    (tmp_path / "saved.matcorr").write_bytes(tab.download("save-study")[1])
    asked = []
    tab.page.on("dialog", lambda dialog: (asked.append(dialog.type), dialog.accept()))
    tab.open("data")
    assert asked == ["beforeunload"]
    expect(tab.sidebar).to_contain_text("Simulated world")
    tab.click("Open study").upload(tmp_path / "saved.matcorr")
    expect(tab.sidebar).to_contain_text(in_use)


def test_awkward_labels_stay_text_on_every_page(tab, tmp_path):
    uploaded(tab, awkward_panel(), tmp_path / "awkward.csv")
    markup = "img, .katex, a[href$='b'], [data-testid='stMarkdownContainer'] b"
    for title in PAGES:
        tab.go(title)
        assert tab.errors() == [], title
        assert tab.page.locator(markup).count() == 0, title
        assert all(name in tab.sidebar.inner_text().replace("\u2060", "") for name in AWKWARD_GROUPS), title
    labels = tab.go("Overview").main.locator(".js-plotly-plot").first.locator(".ytick text")
    assert sorted(labels.all_text_contents()) == sorted(AWKWARD)


def test_ten_sessions_at_once_each_see_their_own_data(tab, tmp_path):
    tabs = [tab, *(Tab(None, tab.url, context=tab.context) for _ in range(9))]
    for number, session in enumerate(tabs):
        path = written(small_panel(groups=(f"Team{number}", "Rest"), seed=number), tmp_path / f"file{number}.csv")
        session.open("data").main.locator("input[type=file]").first.set_input_files(path)
    for number, session in enumerate(tabs):
        expect(session.sidebar).to_contain_text(f"file{number}.csv")
        session.sidebar.get_by_role("link", name="Overview").click()
    for number, session in enumerate(tabs):
        expect(headline(session)).to_contain_text(f"Team{number}")
        assert set(re.findall(r"(?:Team|file)(\d)", session.page.inner_text("body"))) == {str(number)}
