import io
import json
import zipfile
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from matcorr_core import InputError, Panel, read_study
from matcorr_core.analysis.compare.analysis import analyse
from matcorr_core.analysis.settings import Thresholds
from matcorr_core.portfolio.settings import PortfolioSettings
from matcorr_core.studies.file import open_study, open_study_file, save_study
from tests.panels import AWKWARD, awkward_panel, blanked, quick_settings

PANEL = replace(blanked(awkward_panel(), np.s_[1, 2, :30]), notes=("A note.",))
SETTINGS = replace(
    quick_settings(PANEL, bandwidth=2, seed=7),
    thresholds=Thresholds(0.1, "false-discovery", 3),
    portfolio=PortfolioSettings(max_weight=0.4, excluded=("=1+1",)),
)
STUDY = save_study(PANEL, SETTINGS)


def edited(change):
    source, buffer = zipfile.ZipFile(io.BytesIO(STUDY)), io.BytesIO()
    manifest = json.loads(source.read("study.json"))
    change(manifest)
    with zipfile.ZipFile(buffer, "w") as archive:
        archive.writestr("study.json", json.dumps(manifest))
        archive.writestr("returns.csv", source.read("returns.csv"))
    return buffer.getvalue()


def test_reopening_gives_identical_data_choices_and_numbers():
    panel, settings = open_study(STUDY)
    assert (panel.fingerprint, settings) == (PANEL.fingerprint, SETTINGS)
    before, after = analyse(PANEL, SETTINGS), analyse(panel, settings)
    assert after.paper.entry_statistics.equals(before.paper.entry_statistics)
    assert after.calibrated.pair_pvalues.equals(before.calibrated.pair_pvalues)


@given(
    arrays(float, (2, 2, 3), elements=st.floats(allow_infinity=False)),
    st.lists(st.text(), min_size=2, max_size=2, unique=True),
)
def test_any_numbers_and_labels_survive(values, names):
    panel = Panel.from_array(values, countries=names, industries=names)
    reopened = open_study(save_study(panel, quick_settings(panel)))[0]
    np.testing.assert_array_equal(reopened.values, values)
    assert (reopened.countries, list(reopened.dates)) == (tuple(names), [1, 2, 3])


def test_a_study_in_format_1_still_opens_whole():
    """The fixture is what format 1 wrote. It is never regenerated: users hold files like it."""
    path = Path(__file__).parents[1] / "released" / "fixtures" / "format-1.matcorr"
    panel, settings = open_study_file(path)
    assert (panel.shape, panel.industries, panel.notes) == ((10, 6, 72), AWKWARD, ("A note.",))
    assert read_study(str(path)).fingerprint == panel.fingerprint
    assert np.isnan(panel.values).sum() == 30
    assert settings == SETTINGS
    assert analyse(panel, settings).paper.statistic == pytest.approx(23.65615023846407, rel=1e-9)


def test_a_setting_that_a_file_predates_takes_its_default():
    _, settings = open_study(edited(lambda manifest: manifest["settings"]["method"].pop("seed")))
    assert settings.method.seed == 0


def test_a_newer_study_asks_for_an_update():
    with pytest.raises(InputError, match="x.matcorr was saved by a newer matcorr .*format 2"):
        open_study(edited(lambda manifest: manifest.update(version=2)), "x.matcorr")


@pytest.mark.parametrize(
    "content",
    [
        b"",
        b"date,country\n",
        STUDY[: len(STUDY) // 2],
        STUDY[:2000] + bytes(50) + STUDY[2050:],
        edited(lambda manifest: manifest.pop("data")),
        edited(lambda manifest: manifest["data"]["industries"].pop()),
        edited(lambda manifest: manifest["data"].update(source=3)),
        edited(lambda manifest: manifest["settings"]["thresholds"].update(alpha="high")),
        edited(lambda manifest: manifest["settings"]["thresholds"].update(alpha=7)),
        edited(lambda manifest: manifest["settings"]["method"].update(whitening="bleach")),
        edited(lambda manifest: manifest["settings"]["portfolio"].update(estimator="guess")),
        edited(lambda manifest: manifest["settings"]["selection"].update(industries=["Unknown"])),
    ],
    ids=range(12),
)
def test_a_damaged_study_gets_one_message(content):
    with pytest.raises(InputError, match="damaged, or is not a matcorr study"):
        open_study(content)
