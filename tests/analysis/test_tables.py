"""Every number in the tables of a comparison, and in its JSON, against pandas and plain loops."""

from itertools import combinations

import numpy as np
import pandas as pd
import pytest

import matcorr_core as mc
from matcorr_core.analysis.compare.summary import summary
from matcorr_core.analysis.compare.tables import industries_table, pairs_table, paper_industries_table
from tests.panels import blanked, excel_correlations, quick_analysis, small_panel

PANEL = small_panel(size=4, tie=2.5)


def rows(table):
    return table.frame.set_index(["Industry", "With"])


def test_the_earlier_tests_pairs_table_is_a_pooled_t_on_fishers_z():
    """With four countries a side there are 35 splits, so all of it can be worked out by hand."""
    table = rows(pairs_table(quick_analysis(PANEL, robust=False).findings))
    z = np.arctanh([np.corrcoef(country)[np.triu_indices(6, 1)] for country in PANEL.values])

    def pooled_t(chosen):
        one, other = z[list(chosen)], np.delete(z, list(chosen), axis=0)
        error = np.sqrt((one.var(axis=0, ddof=1) + other.var(axis=0, ddof=1)) / 4)
        return (one.mean(axis=0) - other.mean(axis=0)) / error, error

    maxima = sorted(np.abs(pooled_t((0, *rest))[0]).max() for rest in combinations(range(1, 8), 3))
    first, second = z[:4].mean(axis=0), z[4:].mean(axis=0)
    margins = maxima[-2] * pooled_t(range(4))[1] / (np.cosh(first) * np.cosh(second))
    for pair, one, other, margin in zip(combinations(PANEL.industries, 2), first, second, margins, strict=True):
        difference = np.tanh(one) - np.tanh(other)
        row = table.loc[pair]
        assert row[["In North", "In South", "Difference"]].tolist() == pytest.approx(
            [*np.tanh([one, other]), difference]
        )
        if pair == ("Banks", "Oil") or abs(difference) < margin:
            assert [row["Interval from"], row["Interval to"]] == pytest.approx(
                [difference - margin, difference + margin]
            )
    assert table.loc[("Banks", "Oil"), "Finding"] == "Confirmed: higher in North"


@pytest.mark.parametrize("mode", ["groups", "countries", "dates"])
def test_pairs_industries_and_json_hold_excels_correlations(mode):
    panel = blanked(small_panel(tie=3), np.s_[1, 2, :10])
    analysis = quick_analysis(panel, mode) if mode == "groups" else quick_analysis(turning(panel), mode)
    first, second = map(excel_correlations, analysis.fit.sides)
    one, other = (f"In {name}" for name in analysis.names)
    lower, upper = analysis.calibrated.intervals
    for pair, row in rows(pairs_table(analysis.findings)).iterrows():
        assert [row[one], row[other]] == pytest.approx([first.loc[pair], second.loc[pair]])
        assert row["Difference"] == pytest.approx(first.loc[pair] - second.loc[pair])
        assert row["Interval from"] == lower.loc[pair] < row["Difference"] < upper.loc[pair] == row["Interval to"]
        assert row["Adjusted p"] == analysis.calibrated.pair_pvalues.loc[pair]

    means = industries_table(analysis).frame.set_index("Industry")
    for heading, matrix in ((one, first), (other, second)):
        assert means[heading].to_dict() == pytest.approx(((matrix.sum() - 1) / 5).to_dict())
    assert means["Confirmed pairs"].to_dict() == analysis.calibrated.support().abs().sum().to_dict()

    printed = summary(analysis)["calibrated"]["pairs"]
    assert printed
    for found in printed:
        pair = tuple(found["industries"])
        assert found["correlations"] == pytest.approx([first.loc[pair], second.loc[pair]])
        assert found["sign"] == np.sign(first.loc[pair] - second.loc[pair])


def turning(panel):
    """Twice as long. Banks and oil are tied in the first country, and in all of them during the first half."""
    rng = np.random.default_rng(1)
    values = rng.normal(size=(3, 6, 240))
    values[:, :2, :120] += 2 * rng.normal(size=(3, 1, 120))
    values[0, :2] += 3 * rng.normal(size=240)
    dates = pd.date_range("2000-01-31", periods=240, freq="ME")
    return mc.Panel.from_array(0.01 * values, industries=panel.industries, dates=dates)


def test_the_published_tables_hold_the_published_numbers_and_say_so():
    panel = blanked(small_panel(size=8, periods=36), np.s_[0, 0])
    analysis = quick_analysis(panel)
    result = mc.two_sample_test(panel.group("North"), panel.group("South"))
    for pair, row in rows(pairs_table(analysis.paper_findings)).iterrows():
        shown = row[["In North (filled, whitened)", "In South (filled, whitened)", "Statistic"]].tolist()
        assert shown == pytest.approx([matrix.loc[pair] for matrix in (*result.correlations, result.entry_statistics)])
    means = paper_industries_table(analysis).frame.set_index("Industry")["In South (filled, whitened)"]
    assert means.to_dict() == pytest.approx(((result.correlations[1].sum() - 1) / 5).to_dict())
    found = summary(analysis)["paper"]["pairs"][0]
    assert found["correlations"] == pytest.approx([side.loc[*found["industries"]] for side in result.correlations])


def test_a_net_correlation_says_so_in_its_heading():
    headings = pairs_table(quick_analysis(PANEL, remove_market=True).findings).frame.columns
    assert list(headings[3:5]) == ["In North (net of the market)", "In South (net of the market)"]
