import numpy as np
import pytest

from matcorr_core.errors import InputError
from matcorr_core.panel import Panel
from matcorr_core.panel.relabel import rename_industries

PANEL = Panel.from_array(
    [[[0.1, 0.2], [0.3, np.nan], [0.5, 0.6]], [[np.nan, np.nan], [0.7, np.nan], [0.9, 1.0]]],
    industries=["Banks", "Insurers", "Oil"],
)


def test_merged_industries_are_averaged_where_both_have_a_return():
    merged = rename_industries(PANEL, {"Banks": "Finance", "Insurers": "Finance", "Oil": "Energy"})
    assert merged.industries == ("Finance", "Energy")
    np.testing.assert_allclose(merged.values, [[[0.2, 0.2], [0.5, 0.6]], [[0.7, np.nan], [0.9, 1.0]]])
    assert "averaged" in merged.notes[0]
    assert merged.notes[1] == "Oil was renamed Energy."


@pytest.mark.parametrize(("names", "message"), [({"Gas": "Oil"}, "no industry called Gas"), ({"Oil": " "}, "is empty")])
def test_bad_names(names, message):
    with pytest.raises(InputError, match=message):
        rename_industries(PANEL, names)
