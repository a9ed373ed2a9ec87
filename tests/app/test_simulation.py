import numpy as np
import pytest

from matcorr_core import Panel
from matcorr_core.analysis.compare.selection import default_selection
from matcorr_core.analysis.settings import Method, Settings
from tests.app.opening import open_page
from tests.inference.plain_loops import returns


def opened(**fields):
    panel = Panel.from_array(returns(np.random.default_rng(0), (14, 6, 30)), groups="A" * 7 + "B" * 7)
    settings = Settings(default_selection(panel), Method(resamples=199))
    small = {"paper-Runs": 10, "paper-Industries": 10, "paper-Periods": 12, "fitted-Runs": 10}
    chosen = {f"paper-{label}": value for label, value in fields.items()}
    return open_page("simulation", panel, settings=settings, **small | chosen)


def submit(page, **fields):
    for label, value in fields.items():
        widgets = page.multiselect if isinstance(value, list) else page.number_input
        widgets(key=f"paper-{label}").set_value(value)
    return next(button for button in page.button if button.label == "Run").click().run()


def results(page):
    assert not page.error
    return page.dataframe[-1].value


def test_opens_on_the_detectable_difference_and_an_experiment_that_can_be_changed():
    page = opened()
    assert any("must differ by about" in text.value for text in page.markdown)
    assert any("Vector" in text.value and "Too many false alarms" in text.value for text in page.markdown)
    assert results(page).groupby("Measure").size().tolist() == [4, 4, 4]

    # Precision methods are left out of the support.
    table = results(submit(page, Methods=["banded", "precision-banded"]))
    assert table.groupby("Method").size().to_dict() == {"Banded": 3, "Precision, banded": 2}

    page.segmented_control(key="experiment").set_value("Fitted to my data").run()
    assert set(results(page)["Measure"]) == {"False alarms (size)", "Detections (power)"}


@pytest.mark.parametrize(
    ("fields", "message"),
    [({"Periods": 200}, "needs 21 or more countries"), ({"Runs": 10**7}, "10 minutes"), ({"Methods": []}, "No method")],
)
def test_a_bad_experiment_gets_one_message_and_the_rest_of_the_page_stays(fields, message):
    page = opened(**fields)
    (error,) = page.error
    assert message in error.value
    assert any("must differ by about" in text.value for text in page.markdown)
