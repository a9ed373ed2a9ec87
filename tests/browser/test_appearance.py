"""What a first visitor sees on a laptop, in a narrow window, and in either theme."""

import pytest
from playwright.sync_api import expect

from tests.browser.dashboard import faint_texts

pytestmark = pytest.mark.browser


def test_the_first_screen_holds_the_purpose_the_whole_heatmap_and_the_way_to_ones_own_data(tab):
    tab.page.set_viewport_size({"width": 1366, "height": 768})
    tab.open()
    expect(tab.main.get_by_text("matcorr tells you whether")).to_be_in_viewport(ratio=1)
    labels = tab.main.locator(".js-plotly-plot").first.locator(".xtick text, .ytick text")
    expect(labels).to_have_count(60)
    assert labels.evaluate_all("labels => Math.max(...labels.map(node => node.getBoundingClientRect().bottom))") <= 768
    assert not any(word in tab.main.inner_text().lower() for word in ("bandwidth", "whiten"))

    tab.click("See the published test")
    expect(tab.main.locator("h4").first).to_contain_text("The published test finds")
    tab.go("Overview").click("Use my data")
    expect(tab.main.locator("h1")).to_have_text("Data")


@pytest.mark.parametrize("scheme", ["light", "dark"])
def test_text_is_legible_and_nothing_sticks_out_of_a_narrow_window(tab, scheme):
    tab.page.emulate_media(color_scheme=scheme)
    tab.page.set_viewport_size({"width": 820, "height": 1100})
    tab.open("compare")
    assert faint_texts(tab.page) == []
    assert tab.main.evaluate("node => node.scrollWidth <= node.clientWidth")
