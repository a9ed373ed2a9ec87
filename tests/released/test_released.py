"""What was released keeps working. A release may add to all of this, and take away nothing.

The fixtures are never regenerated: users hold programs and files like them.
"""

import json
from pathlib import Path

import pytest
from streamlit.testing.v1 import AppTest

import matcorr_core as mc
from tests.released import surface

RELEASED = json.loads((surface.FIXTURES / "428259b.json").read_text(encoding="utf-8"))
ROOT = Path(__file__).parents[2]


def assert_holds(now, then, place=""):
    """``now`` has everything that ``then`` had, with the same numbers."""
    if isinstance(then, dict):
        for key, value in then.items():
            assert key in now, f"{place}/{key}"
            assert_holds(now[key], value, f"{place}/{key}")
    elif isinstance(then, list):
        assert len(now) == len(then), place
        for item, value in zip(now, then, strict=True):
            assert_holds(item, value, place)
    else:
        assert now == (pytest.approx(then, rel=1e-7, abs=1e-9) if isinstance(then, float) else then), place


@pytest.fixture(scope="module")
def results():
    return surface.library_results()


def test_names_stay_public():
    assert set(RELEASED["names"]) <= set(mc.__all__)
    assert issubclass(mc.InputError, ValueError)
    assert issubclass(mc.MatcorrWarning, UserWarning)


@pytest.mark.parametrize("name", RELEASED["signatures"])
def test_arguments_keep_their_names_places_and_defaults(name):
    now = surface.signatures()[name]
    for position, parameter in enumerate(RELEASED["signatures"][name]):
        assert parameter == now[position] if parameter[1] == "POSITIONAL_OR_KEYWORD" else parameter in now
    added = [parameter for parameter in now if parameter not in RELEASED["signatures"][name]]
    assert [parameter for parameter in added if "_empty" in parameter[2]] == []


def test_results_keep_their_attributes(results):
    now = surface.attributes(results)
    lost = {name: set(then) - set(now[name]) for name, then in RELEASED["attributes"].items()}
    assert {name: items for name, items in lost.items() if items} == {}


def test_library_calls_keep_their_numbers(results):
    assert_holds(surface.library_numbers(results), RELEASED["numbers"])


def test_flags_keep_their_values_and_choices():
    now = surface.flags()
    for flag, (values, choices) in RELEASED["flags"].items():
        assert now[flag][0] == values, flag
        assert now[flag][1] is None or (choices and set(choices) <= set(now[flag][1])), flag


@pytest.mark.parametrize("study", surface.STUDIES)
def test_a_saved_study_gives_the_same_keys_files_and_numbers(study, tmp_path):
    now, then = surface.rerun(study, tmp_path), RELEASED["studies"][study]
    assert set(then["keys"]) <= set(now["keys"])
    assert set(then["files"]) <= set(now["files"])
    for part in ("sides", "settings", "tests"):
        assert_holds(now[part], then[part], part)
    # The first study has a late starter, whose weight was wrong at the release.
    if study != "format-1":
        assert_holds(now["weights"], then["weights"])


@pytest.mark.parametrize("page", ["data", "correlations", "compare", "portfolio", "checks", "simulation"])
def test_pages_keep_their_addresses(page):
    """Streamlit serves ``pages/NAME.py`` at ``/NAME``."""
    assert (ROOT / "pages" / f"{page}.py").is_file()


@pytest.mark.parametrize(
    ("page", "address"),
    [
        ("data", {"coverage": "By date"}),
        ("correlations", {"between": "Months", "within-picture": "Signs", "within-table": "Every method"}),
        ("correlations", {"within-picture": "Banded and vector"}),
        ("compare", {"picture": "Differences", "table": "Industries"}),
        ("compare", {"picture": "Correlations", "paper": "true"}),
        ("compare", {"picture": "Banded and vector", "table": "Every method"}),
        ("portfolio", {"portfolio": "Risk"}),
        ("portfolio", {"portfolio": "Backtest"}),
    ],
)
def test_an_address_still_chooses_its_view(page, address):
    from matcorr_core.analysis.compare.selection import default_selection
    from matcorr_core.analysis.settings import Settings

    panel = mc.read_study(surface.FIXTURES / "format-1-countries.matcorr")
    app = AppTest.from_file(ROOT / "app.py", default_timeout=120).switch_page(f"pages/{page}.py")
    app.session_state["panel"], app.session_state["settings"] = panel, Settings(default_selection(panel))
    app.query_params.update(address)
    app.run()
    assert (len(app.exception), len(app.error)) == (0, 0)
    assert {key: str(app.session_state[key]).lower() for key in address} == {
        key: value.lower() for key, value in address.items()
    }
