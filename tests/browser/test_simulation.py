import pytest
from playwright.sync_api import expect

pytestmark = pytest.mark.browser


def test_a_run_can_be_cancelled_and_another_started(tab):
    def start(runs):
        tab.main.get_by_label("Runs", exact=True).fill(runs)
        tab.main.get_by_role("button", name="Run", exact=True).click()

    tab.page.goto(f"{tab.url}/simulation")
    tab.main.get_by_text("Change the experiment").click()
    start("5000")
    expect(tab.main.get_by_text("minutes…")).to_be_visible()
    tab.main.get_by_role("button", name="Cancel").click()
    expect(tab.main.get_by_text("The run was cancelled")).to_be_visible()
    tab.settle()
    start("10")
    expect(tab.main.get_by_text("10 simulated runs each")).to_be_visible()
    assert tab.errors() == []
