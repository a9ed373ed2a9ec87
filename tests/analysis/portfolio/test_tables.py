"""Every column of every portfolio and backtest table, against plain loops."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
import pytest

from matcorr_core.analysis.portfolio.backtest import analyse_backtest
from matcorr_core.analysis.portfolio.paper import paper_portfolios, raw_paper_test
from matcorr_core.analysis.portfolio.sentences import sources_sentence
from matcorr_core.analysis.portfolio.weights import analyse_portfolio
from tests.panels import INDUSTRIES, blanked, small_panel
from tests.portfolio import plain_loops as plain
from tests.portfolio.helpers import analysed, closed_form, slsqp_weights

SIDES = ["North", "South"]
LABELS = ["Equal weights", "Sample", "Ledoit-Wolf", "Pooled", "Blended"]
PANEL = small_panel()
#: The 72 months fall into 18 blocks of 4.
BLOCKS, RESAMPLES = 18, 60


def assert_holds(table, columns):
    """The table has these columns and no other, with these rows in this order."""
    pd.testing.assert_frame_equal(table.frame, pd.DataFrame(columns), check_dtype=False, rtol=0, atol=2e-6)


def yes_where(marks):
    return ["Yes" if mark else "" for mark in marks]


@dataclass
class Side:
    sample: np.ndarray
    blended: np.ndarray
    weights: np.ndarray
    resampled: np.ndarray


@pytest.fixture(scope="module", params=[False, True], ids=["short sales", "long only"])
def solve(request):
    return (lambda matrix: slsqp_weights(matrix, 0)) if request.param else closed_form


@pytest.fixture(scope="module")
def found(solve):
    return analyse_portfolio(analysed(PANEL, long_only=solve is not closed_form, resamples=RESAMPLES, seed=3))


@pytest.fixture(scope="module")
def sides(solve):
    draws = plain.drawn_periods(72, 72 // BLOCKS, RESAMPLES, seed=3)
    built = []
    for group in np.split(PANEL.values, 2):
        blended = plain.blended_covariance(group)
        resampled = np.array([solve(plain.blended_covariance(group, periods)) for periods in draws])
        built.append(Side(plain.sample_covariance(group), blended, solve(blended), resampled))
    return built


@pytest.fixture(scope="module")
def order(sides):
    return np.argsort(-np.abs(sides[0].weights) - np.abs(sides[1].weights))


def test_the_weights(found, sides, order):
    north, south = sides
    difference, resampled = north.weights - south.weights, north.resampled - south.resampled
    lower, upper = plain.interval(resampled, BLOCKS)
    beyond_noise = plain.beyond_noise(difference, resampled, BLOCKS)
    assert 0 < beyond_noise.sum() < 6
    columns = {
        "Industry": INDUSTRIES,
        "Flagged": yes_where(name in found.analysis.flagged_industries for name in INDUSTRIES),
        "In North": north.weights,
        "In South": south.weights,
        "Difference": difference,
        "Interval from": lower,
        "Interval to": upper,
        "Beyond noise": yes_where(beyond_noise),
    }
    assert_holds(found.weights_table, {heading: np.array(values)[order] for heading, values in columns.items()})


def test_the_sources_of_the_differences(found, sides, solve):
    north, south = sides
    north_volatilities = solve(plain.at_volatilities_of(north.sample, south.blended))
    north_correlations = solve(plain.at_volatilities_of(south.sample, north.blended))
    volatilities = ((north_volatilities - south.weights) + (north.weights - north_correlations)) / 2
    correlations = ((north_correlations - south.weights) + (north.weights - north_volatilities)) / 2
    columns = {
        "Industry": INDUSTRIES,
        "Difference": north.weights - south.weights,
        "From volatilities": volatilities,
        "From correlations": correlations,
    }
    rows = np.argsort(-np.abs(volatilities) - np.abs(correlations))
    assert_holds(found.sources_table, pd.DataFrame(columns).iloc[rows].reset_index(drop=True))
    share = np.abs(volatilities).sum() / np.abs([volatilities, correlations]).sum()
    assert f"{share:.0%} comes from volatilities and {1 - share:.0%} from" in sources_sentence(found.comparison)


def test_the_data_behind_each_industry():
    panel = PANEL
    for cells in (np.s_[:2, 0], np.s_[5:, 1], np.s_[5:, 2, :12], np.s_[9, 3, 5:]):
        panel = blanked(panel, cells)
    found = analyse_portfolio(analysed(panel, excluded=["Water"]))
    columns = {
        "Industry": INDUSTRIES,
        "Used": ["Yes", "Too few returns", "Yes", "Yes", "Yes", "Excluded"],
        "Countries in North": [3, 5, 5, 5, 5, 5],
        "Countries in South": [5, 0, 5, 4, 5, 5],
        "Months in North": [72] * 6,
        "Months in South": [72, 0, 60, 72, 72, 72],
    }
    assert_holds(found.industries_table, columns)
    assert found.explanation[-1] == (
        "Both portfolios choose among 4 of the 6 industries: Banks, Retail, Steel and Tech. Left out: 1 excluded and 1 "
        "with too few returns in South. Each industry rests on 3 to 5 of the 5 countries in North, and 4 to 5 of the 5 "
        "countries in South."
    )


def test_the_summary(found, sides):
    columns = {
        "Portfolio": SIDES,
        "Volatility": [plain.volatility(side.weights, side.sample) for side in sides],
        "With equal weights": [plain.volatility(np.full(6, 1 / 6), side.sample) for side in sides],
        "Gross exposure": [np.abs(side.weights).sum() for side in sides],
        "Holdings": [(np.abs(side.weights) > 1e-7).sum() for side in sides],
        "Effective holdings": [np.abs(side.weights).sum() ** 2 / (side.weights**2).sum() for side in sides],
    }
    assert_holds(found.summary_table, columns)


def test_the_intervals_and_shares_of_risk(found, sides, order):
    frames = []
    for name, side in zip(SIDES, sides, strict=True):
        lower, upper = plain.interval(side.resampled, BLOCKS)
        variances = side.weights * (side.sample @ side.weights)
        columns = {
            "Portfolio": name,
            "Industry": INDUSTRIES,
            "Volatility alone": np.sqrt(12 * np.diag(side.sample)),
            "Weight": side.weights,
            "Interval from": lower,
            "Interval to": upper,
            "Share of the risk": variances / variances.sum(),
        }
        frames.append(pd.DataFrame(columns).iloc[order])
    assert_holds(found.risk_table, pd.concat(frames, ignore_index=True))


def test_the_cost_of_the_wrong_correlations(found, sides, solve):
    rows = []
    for name, side, other in zip(SIDES, sides, sides[::-1], strict=True):
        swapped = plain.at_volatilities_of(side.sample, other.sample)
        kept = plain.volatility(side.weights, swapped)
        rebuilt = plain.volatility(solve(plain.at_volatilities_of(side.sample, other.blended)), swapped)
        rows.append(
            {
                "Weights of": name,
                "Own correlations": plain.volatility(side.weights, side.sample),
                "The other's correlations": kept,
                "Rebuilt for those": rebuilt,
                "Cost": kept - rebuilt,
            }
        )
    assert_holds(found.cost_table, rows)


def test_the_portfolios_at_equal_variances():
    analysis = analysed(PANEL)
    north, south = (fit.covariance for fit in analysis.paper.fits)
    columns = {
        "Industry": [*INDUSTRIES, "Gross exposure"],
        "Flagged": [*yes_where(name in analysis.flagged_industries for name in INDUSTRIES), ""],
    }
    for heading, covariance in {
        "North, own variances": north,
        "South at North variances": plain.at_volatilities_of(north, south),
        "North at South variances": plain.at_volatilities_of(south, north),
        "South, own variances": south,
    }.items():
        weights = closed_form(covariance)
        columns[heading] = [*weights, np.abs(weights).sum()]
    assert_holds(paper_portfolios(analysis, raw_paper_test(analysis.fit)).table, columns)


@pytest.fixture(scope="module")
def backtest():
    analysis = analysed(PANEL, window=40, rebalance_every=6, cost_bps=25.0, long_only=False)
    return analyse_backtest(analysis.fit, analysis.settings.portfolio)


@pytest.fixture(scope="module")
def walks():
    groups = np.split(PANEL.values, 2)
    return [plain.walk(group, country, 40, 6, 0.0025, closed_form) for group in groups for country in range(5)]


@pytest.mark.parametrize(("country", "positions"), [(None, range(10)), ("Land 7", [7])])
def test_the_backtests_summary(backtest, walks, country, positions):
    def mean(measure):
        return np.mean([walks[position][1][measure] for position in positions], axis=0)

    shown = replace(backtest, country=country)
    columns = {
        "Portfolio": LABELS,
        "Volatility": mean("volatility"),
        "Growth a year": mean("growth"),
        "Worst fall": mean("drawdown"),
        "Turnover a year": mean("turnover"),
    }
    assert_holds(shown.summary_table, columns)
    assert "every 6 months from the previous 40 months, at 25 basis points" in shown.summary_table.caption
    np.testing.assert_allclose(shown.returns, np.mean([walks[position][0] for position in positions], axis=0))


def test_the_backtest_by_country(backtest, walks):
    volatility = np.array([measures["volatility"] for _, measures in walks])
    columns = {
        "Country": PANEL.countries,
        **dict(zip(LABELS, volatility.T, strict=True)),
        "Lowest": [LABELS[position] for position in volatility.argmin(axis=1)],
    }
    assert_holds(backtest.countries_table, columns)
    best = LABELS[volatility.mean(axis=0).argmin()]
    assert f"{best} came lowest in {columns['Lowest'].count(best)} of the 10" in backtest.margin_sentence


def test_the_backtests_latest_weights(backtest):
    # The last rebalancing is before month 70, and Land 7 is the third country of the South.
    weights = plain.targets(PANEL.values[5:, :, 30:70], 2, closed_form)
    columns = {"Industry": INDUSTRIES, **dict(zip(LABELS, weights, strict=True))}
    assert_holds(replace(backtest, country="Land 7").holdings_table, columns)
