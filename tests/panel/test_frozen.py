import copy
import dataclasses
import json
import operator
import pickle
from contextlib import suppress

import numpy as np
import pandas as pd
import pytest

from matcorr_core import Panel, remove_market
from matcorr_core.panel import as_panel
from tests.panels import small_panel

WAYS_TO_MAKE_ONE = {
    "from_array": lambda panel: panel,
    "constructor": lambda panel: Panel(
        panel.values.copy(),
        list(panel.countries),
        list(panel.industries),
        panel.dates.copy(deep=True),
        {group: list(members) for group, members in panel.groups.items()},
    ),
    "select": lambda panel: panel.select(periods=np.arange(len(panel.dates)) % 3 > 0),
    "replace": lambda panel: dataclasses.replace(panel, values=panel.values * 2, groups={"North": ["N1"]}),
    "remove_market": remove_market,
    "pickle": lambda panel: pickle.loads(pickle.dumps(panel, protocol=4)),
    "newest pickle": lambda panel: pickle.loads(pickle.dumps(panel, protocol=5)),
    "copy": copy.copy,
    "deepcopy": copy.deepcopy,
}


def write_through_the_base(array):
    while isinstance(array.base, np.ndarray):
        array = array.base
    array.flags.writeable = True
    array.fill(0)


CHANGES = [
    lambda panel: setattr(panel, "dates", panel.dates[::-1]),
    lambda panel: setattr(panel, "frequency", None),
    lambda panel: panel.values.fill(0),
    lambda panel: panel.values.setflags(write=True),
    lambda panel: write_through_the_base(panel.values),
    lambda panel: write_through_the_base(panel.dates.asi8),
    lambda panel: operator.setitem(panel.dates.array, 0, pd.Timestamp("1999-01-31")),
    lambda panel: setattr(pd.Series(0, panel.dates).index, "name", "date"),
    lambda panel: setattr(panel.dates, "name", "date"),
    lambda panel: operator.setitem(panel.groups, "North", ()),
    lambda panel: operator.delitem(panel.groups, "North"),
    lambda panel: operator.ior(panel.groups, {"East": ()}),
    lambda panel: panel.groups.update(East=()),
    lambda panel: panel.groups.setdefault("East", ()),
    lambda panel: panel.groups.pop("North"),
    lambda panel: panel.groups.popitem(),
    lambda panel: panel.groups["North"].append("Atlantis"),
    lambda panel: panel.group_of.clear(),
    lambda panel: panel.countries.append("Atlantis"),
]


def contents(panel):
    labels = (panel.countries, panel.dates.tolist(), panel.dates.name, panel.groups, panel.group_of, panel.frequency)
    return panel.values.tobytes(), panel.values.flags.writeable, repr(labels)


@pytest.mark.parametrize("way", WAYS_TO_MAKE_ONE)
def test_nothing_in_a_panel_can_be_changed(way):
    panel = WAYS_TO_MAKE_ONE[way](small_panel())
    before = contents(panel)
    for number, change in enumerate(CHANGES):
        with suppress(AttributeError, TypeError, ValueError):
            change(panel)
        assert contents(panel) == before, number


def test_a_panel_shares_nothing_with_what_it_was_made_from():
    array, groups = np.zeros((1, 2, 3)), {"North": ["a"]}
    dates = pd.date_range("2020-01-31", periods=3, freq="ME")
    panels = [Panel(array, ("a",), ("x", "y"), dates, groups), Panel.from_array(array, dates=dates), as_panel(array)]
    before = [contents(panel) for panel in panels]
    array += 1
    groups["North"].append("b")
    dates.name = "date"
    assert [contents(panel) for panel in panels] == before


@pytest.mark.parametrize("way", ["pickle", "newest pickle", "copy", "deepcopy"])
def test_a_copy_is_the_same_panel(way):
    panel = Panel.from_array(np.zeros((2, 2, 3)), groups="AB", notes=["A note."], frequency="weekly").group("A")
    assert WAYS_TO_MAKE_ONE[way](panel).fingerprint == panel.fingerprint


def test_the_groups_still_serve_as_a_dict():
    panel = Panel.from_array(np.zeros((2, 1, 1)), countries="xy", groups="AB")
    assert json.dumps(panel.groups) == '{"A": ["x"], "B": ["y"]}'
    assert pickle.loads(pickle.dumps(panel.groups)) == dataclasses.asdict(panel)["groups"] == panel.groups
    assert panel.with_groups(panel.group_of | {"y": "A"}).groups == {"A": ("x", "y")}
    with pytest.raises(TypeError, match="with_groups"):
        panel.groups["C"] = ()


def test_renaming_a_panel_copies_no_returns():
    panel = small_panel()
    assert np.shares_memory(as_panel(panel, "another name").values, panel.values)
