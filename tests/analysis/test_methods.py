import pytest

from matcorr_core import Panel, one_sample_test, two_sample_test
from matcorr_core.analysis.compare.fit import fit_sides
from matcorr_core.analysis.compare.selection import default_selection
from matcorr_core.analysis.methods import compare_methods, methods_table, within_methods
from matcorr_core.analysis.settings import Method, Thresholds
from matcorr_core.panel import as_panel
from tests.inference.plain_loops import returns


def rows(results, thresholds=None, **options):
    return methods_table(results, thresholds or Thresholds(), **options).frame.set_index("Method")


def test_each_row_is_that_methods_own_test_under_the_users_settings(rng):
    x = returns(rng, (20, 6, 30), gaps=True)
    panel, method = (
        Panel.from_array(x, groups="A" * 10 + "B" * 10),
        Method(resamples=99, bandwidth=2, center=False, fill="regression", ranks=True),
    )
    table = rows(compare_methods(fit_sides(panel, default_selection(panel), method)), Thresholds(alpha=0.999, tau=0.2))
    options = {
        "Sample": {"whitening": "sample"},
        "Banded": {},
        "Precision, sample": {"whitening": "sample", "partial": True},
        "Precision, banded": {"partial": True},
        "Vector": {"whitening": "none"},
        "Autoregressive": {"whitening": "autoregressive"},
        "Banded, on ranks": {"ranks": True},
    }
    assert list(table.index) == list(options)
    for label, own in options.items():
        result = two_sample_test(x[:10], x[10:], center=False, bandwidth=2, fill="regression", **own)
        assert table.loc[label, "p-value"] == pytest.approx(result.pvalue)
        assert table.loc[label, "Pairs flagged"] == (result.support(0.2) != 0).sum().sum() / 2
        assert table.loc[label, "Tests"] == ("Partial correlation" if "partial" in own else "Correlation")
    assert (table.loc["Banded", "Finding"], table.loc["Banded", "Note"]) == ("Differ", "Bandwidth 2 and 2")


def test_a_method_with_too_few_series_gets_its_reason_and_not_the_vector_result(rng):
    results = within_methods(as_panel(returns(rng, (2, 6, 30))), Method(), "industries")
    table = rows(results, comparing=False)
    assert table["p-value"].dropna().index.tolist() == ["Vector"]
    assert table.loc["Banded", "Finding"] == "Not run"
    assert table.loc["Banded", "Note"] == "Too few series to whiten"
    assert methods_table(results, Thresholds()).caption.count("12 series for 30 periods") == 1


def test_on_periods_nothing_is_banded_and_one_failure_leaves_the_rest(rng):
    x = returns(rng)
    table = rows(within_methods(as_panel(x), Method(), "periods"), comparing=False)
    assert table.loc["Sample", "Statistic"] == one_sample_test(x, "periods").statistic
    assert table.loc["Banded", "Note"] == "Industries have no order to band along"
    x[:, 2] = x[:, 0] + x[:, 1]
    results = within_methods(as_panel(x), Method(), "periods")
    assert "Sample: The covariance between industries" in methods_table(results, Thresholds()).caption
    assert rows(results, comparing=False).loc["Vector", "Finding"] == "Correlated"
