import json
import tracemalloc
import zipfile
from dataclasses import replace
from pathlib import Path

import msgspec
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from matcorr_core import InputError, Panel, read_study
from matcorr_core.analysis.compare.analysis import analyse
from matcorr_core.analysis.settings import Thresholds
from matcorr_core.portfolio.settings import PortfolioSettings
from matcorr_core.studies.format import study_at, study_bytes, study_name
from matcorr_core.studies.study import Study
from tests.panels import AWKWARD, awkward_panel, blanked, quick_settings, small_panel
from tests.studies.helpers import FORMAT_1, full_study, members_of, reopened, with_entry, zipped

PANEL = replace(blanked(awkward_panel(), np.s_[1, 2, :30]), notes=("A note.",))
SETTINGS = replace(
    quick_settings(PANEL, bandwidth=2, seed=7),
    thresholds=Thresholds(0.1, "false-discovery", 3),
    portfolio=PortfolioSettings(max_weight=0.4, excluded=("=1+1",)),
)
CONTENT = study_bytes(Study(PANEL, SETTINGS))
RETURNS = members_of(CONTENT)["returns.csv"]


def assert_same(found, study):
    assert found.panel.fingerprint == study.panel.fingerprint
    assert found.original.fingerprint == study.original.fingerprint
    assert (found.settings, found.name, found.edits) == (study.settings, study.name, study.edits)
    assert msgspec.json.encode(found.origin) == msgspec.json.encode(study.origin)


def test_reopening_gives_identical_data_choices_and_numbers():
    study = reopened(CONTENT)
    assert_same(study, Study(PANEL, SETTINGS))
    before, after = analyse(PANEL, SETTINGS), analyse(study.panel, study.settings)
    assert after.paper.entry_statistics.equals(before.paper.entry_statistics)
    assert after.calibrated.pair_pvalues.equals(before.calibrated.pair_pvalues)


def test_edits_answers_and_the_earlier_study_survive_and_give_the_same_bytes_again():
    study = full_study(PANEL)
    found = reopened(study_bytes(study))
    assert_same(found, study)
    assert_same(found.previous, study.previous)
    assert study_bytes(found) == study_bytes(study)


def test_a_study_that_shares_its_main_panel_with_another_is_still_saved_whole():
    study = full_study(PANEL)
    study_bytes(study)
    assert "previous/returns.csv" not in members_of(study_bytes(replace(study, previous=None)))


def test_the_frequency_is_kept_where_the_dates_would_mislead():
    every_third = PANEL.select(periods=np.arange(72) % 3 == 0)
    assert reopened(study_bytes(Study.of(every_third))).panel.frequency.name == "monthly"


@given(
    arrays(float, (2, 2, 3), elements=st.floats(allow_infinity=False)),
    st.lists(st.text(), min_size=2, max_size=2, unique=True),
)
def test_any_numbers_and_labels_survive(values, names):
    panel = Panel.from_array(values, countries=names, industries=names)
    found = reopened(study_bytes(Study.of(panel))).panel
    np.testing.assert_array_equal(found.values, values)
    assert (found.countries, list(found.dates)) == (tuple(names), [1, 2, 3])


def test_a_study_in_format_1_opens_whole_with_the_tests_that_it_was_made_with():
    """The fixtures are never regenerated: users hold files like them."""
    study = study_at(FORMAT_1)
    panel = study.panel
    assert (panel.shape, panel.industries, panel.notes) == ((10, 6, 72), AWKWARD, ("A note.",))
    assert panel.frequency.name == "monthly"
    assert read_study(str(FORMAT_1)).fingerprint == panel.fingerprint
    assert np.isnan(panel.values).sum() == 30
    assert (study.settings.selection, study.settings.thresholds) == (SETTINGS.selection, SETTINGS.thresholds)
    assert study.settings.method == replace(SETTINGS.method, robust=False)
    assert (study.settings.portfolio.max_weight, study.settings.portfolio.excluded) == (0.4, ("=1+1",))
    assert analyse(panel, study.settings).paper.statistic == pytest.approx(23.65615023846407, rel=1e-9)
    assert_same(reopened(study_bytes(study)), study)


def test_a_study_in_format_2_opens_whole():
    study = study_at(Path(__file__).parent / "fixtures" / "format-2.matcorr")
    assert (study.name, study.panel.shape, study.previous.panel.shape) == ("Mine", (4, 3, 30), (4, 3, 29))
    assert (study.original.industries[-1], study.panel.industries[-1]) == ("Énergie 银行", "Last")
    assert (study.edits.group_of["Land 2"], study.panel.groups["One"]) == ("Two", ("Land 0", "Land 1"))
    origin, settings = study.origin, study.settings
    assert (origin.answers.risk_free, origin.guesses, origin.download.source) == (2.5, {"unit": "percent"}, "french")
    assert (settings.method.robust, settings.history.group, settings.markets.industry) == (True, "One", "Banks")
    assert settings.world.limits.caps == (("Banks", 0.3),)
    assert settings.world.holdings.positions == (("Land 0", "Banks", 600), ("Land 1", "Banks", 400))
    assert analyse(study.panel, settings).paper.statistic == pytest.approx(1.4412180685111966, rel=1e-9)


def test_a_study_that_would_not_open_is_not_saved():
    with pytest.raises(InputError, match="cannot be saved as it is .its level"):
        study_bytes(Study(PANEL, replace(SETTINGS, thresholds=Thresholds(alpha=7))))


def test_a_setting_that_a_file_predates_takes_its_default():
    assert reopened(with_entry(CONTENT, "settings.method.seed", ...)).settings.method.seed == 0


@pytest.mark.parametrize(
    ("path", "value", "message"),
    [("version", 3, "was saved by a newer matcorr .*format 3"), ("settings.method.magic", 1, "holds .*method.magic")],
)
def test_a_newer_study_asks_for_an_update(path, value, message):
    with pytest.raises(InputError, match=f"x.matcorr {message}.*Update matcorr"):
        reopened(with_entry(CONTENT, path, value), "x.matcorr")


def test_a_study_past_the_limits_is_refused_before_its_memory_is_spent():
    members = members_of(CONTENT)
    manifest = json.loads(members["study.json"])
    manifest["data"] |= {"industries": [str(number) for number in range(1000)], "dates": list(range(5000))}
    content = zipped(members | {"study.json": json.dumps(manifest)})
    tracemalloc.start()
    with pytest.raises(InputError, match="is too large to open.*limit"):
        reopened(content)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert peak < 10 * 2**20


DAMAGED = {
    "empty": b"",
    "a table": b"date,country\n",
    "cut short": CONTENT[: len(CONTENT) // 2],
    "zeroed": CONTENT[:2000] + bytes(50) + CONTENT[2050:],
    "no returns": zipped({"study.json": members_of(CONTENT)["study.json"]}),
    "a row too many": zipped(members_of(CONTENT) | {"returns.csv": RETURNS + b"0\n"}),
    "an infinite return": zipped(members_of(CONTENT) | {"returns.csv": RETURNS.replace(b"nan", b"inf", 1)}),
    "bzip2": zipped(members_of(CONTENT), zipfile.ZIP_BZIP2),
    "endless nesting": zipped({"study.json": b'{"a":' * 100_000}),
    **{
        f"{path} = {value}": with_entry(CONTENT, path, value)
        for path, value in [
            ("data", ...),
            ("version", 0),
            ("version", True),
            ("format", "other"),
            ("data.industries", ["Banks"]),
            ("data.dates", []),
            ("data.source", 3),
            ("data.frequency", "often"),
            ("settings.thresholds.alpha", "high"),
            ("settings.thresholds.alpha", 7),
            ("settings.method.whitening", "bleach"),
            ("settings.portfolio.estimator", "guess"),
            ("settings.selection.industries", ["Unknown"]),
            ("origin.answers.risk_free", "rates.csv"),
            ("origin.answers.per_file", {"a.csv": {"sheet": 3}}),
            ("origin.answers.per_file", {"a.csv": {"labels": "x"}}),
            ("origin.guesses", {"risk_free": "rates.csv"}),
        ]
    },
}


@pytest.mark.parametrize("damage", DAMAGED)
def test_a_damaged_study_gets_one_message(damage):
    with pytest.raises(InputError, match="damaged, or is not a matcorr study"):
        reopened(DAMAGED[damage])


@pytest.mark.parametrize("path", ["nowhere.matcorr", ".", None])
def test_a_path_that_is_no_file_gets_one_message(path):
    with pytest.raises(InputError, match="read"):
        read_study(path)


@pytest.mark.parametrize(
    ("name", "expected"), [("", "study.matcorr"), ("../Énergie: 2026?", "Énergie-2026.matcorr"), ("/", "study.matcorr")]
)
def test_a_study_is_saved_under_its_name(name, expected):
    assert study_name(replace(Study.of(small_panel()), name=name)) == expected
