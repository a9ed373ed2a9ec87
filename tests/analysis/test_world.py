import io
import json
from dataclasses import replace

import numpy as np
import openpyxl
import pytest
from hypothesis import given
from hypothesis import settings as hypothesis_settings
from hypothesis import strategies as st

import matcorr_core as mc
from matcorr_core.analysis.world import sections, tables, words
from matcorr_core.analysis.world.analysis import analyse_world
from matcorr_core.analysis.world.settings import WorldSettings
from matcorr_core.export.workbook import workbook_xlsx
from matcorr_core.panel.suspects import SUSPECTS_KEPT, doubts
from matcorr_core.portfolio.world.limits import WorldLimits
from matcorr_core.readers.holdings import Holdings
from matcorr_core.studies.format import study_bytes, study_in
from matcorr_core.studies.study import Study
from tests.panels import awkward_panel, blanked, quick_settings
from tests.portfolio.world.plain import random_limits, world

PANEL = world(periods=40)
MONEY = Holdings((("Japan", "Energy", 600_000.0), ("France", "Utilities", 400_000.0), ("Cash", "", 5.0)), in_money=True)


def settings_of(panel, holdings=None, **limits):
    chosen = WorldSettings(WorldLimits.of(limits), holdings, window=24, cost_bps=20.0)
    return replace(quick_settings(panel), world=chosen)


def analysed(panel=PANEL, holdings=None, **limits):
    return analyse_world(panel, settings_of(panel, holdings, **limits))


def sheet_rows(book, name):
    header, *rows = book[name].iter_rows(min_row=4, values_only=True)
    return [dict(zip(header, row, strict=True)) for row in rows]


def test_in_the_workbook_holdings_plus_trades_give_the_weights_and_the_grid():
    document = sections.world_document(analysed(holdings=MONEY, max_country=0.4, max_turnover=0.3))
    book = openpyxl.load_workbook(io.BytesIO(workbook_xlsx(document)))
    weights = {(row["Country"], row["Industry"]): row["Weight"] for row in sheet_rows(book, "World weights")}
    grid = {row["Country"]: row for row in sheet_rows(book, "World grid")}
    trades = sheet_rows(book, "World trades")
    for row in trades:
        cell = row["Country"], row["Industry"]
        assert row["Held today"] == {("Japan", "Energy"): 0.6, ("France", "Utilities"): 0.4}.get(cell, 0)
        assert row["Held today"] + row["Trade"] == pytest.approx(row["New weight"], abs=1e-12)
        assert row["New weight"] == weights.pop(cell, 0) == grid[cell[0]][cell[1]]
        assert row["Action"] == {1: "Buy", 0: "Keep", -1: "Sell"}[np.sign(row["Trade"])]
        assert row["Trade in money"] == pytest.approx(1e6 * row["Trade"])
    assert weights == {}
    assert sum(row["Cost in money"] for row in trades) == pytest.approx(1200)
    assert "12.0 basis points of the portfolio, or 1,200" in document.sections[1].sentences[1]
    assert (grid["Japan"]["Total"], grid["Total"]["Total"]) == pytest.approx(
        (sum(grid["Japan"][name] for name in PANEL.industries), 1)
    )
    assert sheet_rows(book, "World unmatched")[0]["Country"] == "Cash"


def test_the_backtest_table_holds_what_its_headings_say():
    walk = analysed().backtest()
    table = tables.backtest_table(walk).frame.set_index("Portfolio")
    ours, equal = walk.returns["world"], walk.returns["equal"]
    row, wealth = table.loc["Equal weights"], np.cumprod([1, *(1 + equal)])
    assert row["Volatility"] == pytest.approx(equal.std() * 12**0.5)
    assert row["Interval from"] < row["Difference"] == pytest.approx((ours.std() - equal.std()) * 12**0.5)
    assert row["Difference"] < row["Interval to"]
    assert row["Worst fall"] == pytest.approx((1 - wealth / np.maximum.accumulate(wealth)).max())
    assert row["Turnover a year"] == walk.turnover["equal"]
    for _, rival in table.iloc[1:].iterrows():
        assert (rival["Verdict"] == "A tie") == (rival["Interval from"] <= 0 <= rival["Interval to"])


def test_the_risk_table_holds_shares_of_todays_variance():
    table = tables.risk_table(analysed(holdings=MONEY).portfolio, "country").frame.set_index("Country")
    japan, france = 0.6 * PANEL.values[0, 0, -24:], 0.4 * PANEL.values[1, 2, -24:]
    share = np.cov(japan, japan + france)[0, 1] / np.var(japan + france, ddof=1)
    assert table.loc["Japan", ["Held today", "Today's share of risk"]].tolist() == pytest.approx([0.6, share])
    assert table.sum().tolist() == pytest.approx([1, 1, 1, 1])


def test_where_nothing_can_be_gained_every_sentence_says_so():
    alike = replace(PANEL, values=np.random.default_rng(1).normal(0, 0.05, PANEL.shape))
    equal = Holdings(tuple((country, industry, 1 / 12) for country in PANEL.countries for industry in PANEL.industries))
    portfolio = analysed(alike, equal).portfolio
    assert "no lower than" in words.weights_sentence(portfolio)
    assert "is not forecast to lower its risk" in words.trades_sentences(portfolio, 10)[0]
    assert words.curve_sentence(portfolio).startswith("No amount of trading")
    forced = analysed(alike, equal, max_weight=1 / 12)
    assert words.trades_sentences(forced.portfolio, 10)[0].startswith("There is nothing to trade")
    assert words.backtest_sentence(forced.backtest()).endswith(": a tie with every rival.")


@given(st.integers(0, 10**6))
@hypothesis_settings(max_examples=8, deadline=None, derandomize=True)
def test_the_sentences_agree_with_the_numbers_under_any_limits(seed):
    rng = np.random.default_rng(seed)
    panel = world(rng.integers(2, 5), rng.integers(2, 4), 30, seed)
    panel = blanked(panel, rng.random(panel.shape) < 0.05)
    held = Holdings(tuple((panel.countries[0], name, rng.uniform(0.1, 1)) for name in panel.industries))
    limits = {name: value for name, value in random_limits(rng, panel).items() if rng.random() < 0.5}
    analysis = analysed(panel, held, **limits)
    section = sections.Section.attempted("", lambda: sections.trades_section(analysis))
    if not section.sentences:
        assert any(verb in section.warnings[0] for verb in ("Raise", "Lower", "Lift"))
        return
    portfolio = analysis.portfolio
    assert ("cut its volatility" in section.sentences[0]) <= (
        portfolio.volatility < (portfolio.holdings_volatility or 0)
    )
    heatmap = sections.world_document(analysis).brief.pictures[0]
    assert np.nansum(heatmap.values) == pytest.approx(1)
    assert (
        f"holds {np.count_nonzero(np.nan_to_num(heatmap.values))} of {np.isfinite(heatmap.values).sum()}"
        in heatmap.title
    )
    assert (
        json.loads(json.dumps(sections.summary(analysis, None), allow_nan=False))["volatility"] == portfolio.volatility
    )


def test_one_country_is_drawn_as_bars():
    analysis = analysed(PANEL.select(countries="Japan"), long_only=False)
    (plot,) = sections.world_document(analysis).brief.pictures[0].plots
    assert (
        dict(zip(plot.y.names, plot.marks[0].values, strict=True)) == analysis.portfolio.weights.loc["Japan"].to_dict()
    )


def test_a_thin_end_is_skipped_with_a_warning_unless_she_wants_it():
    panel = blanked(PANEL, np.s_[1:, :, -2:])
    skipping = analysed(panel, max_country=0.3)
    assert skipping.portfolio.weights.equals(
        mc.world_portfolio(PANEL.select(end="2018-02"), 24, max_country=0.3).weights
    )
    assert skipping.warnings[0].startswith("The portfolio is as of 2018-02, when 12 series had returns")
    latest = replace(analysed(panel), chosen=WorldSettings(window=24, skip_thin_end=False))
    assert latest.portfolio.weights.loc["Japan"].sum() == pytest.approx(1)


def test_limits_on_what_has_left_the_data_are_set_aside_with_a_warning():
    analysis = analysed(PANEL.with_groups({}), max_group=0.6, caps={"Peru": 0.1, "Japan": 0.1})
    assert analysis.limits == WorldLimits(caps=(("Japan", 0.1),))
    assert analysis.warnings[0].startswith("The limits on Peru and each group are not applied")


def test_suspect_values_are_named_as_on_other_pages_and_only_if_they_are_in_use():
    values = PANEL.values.copy()
    values[0, 0, 2] = 3.0
    panel = replace(PANEL, values=values, notes=(f"{SUSPECTS_KEPT}: 1 extreme move in the file.",))
    analysis = analysed(panel)
    assert analysis.warnings == doubts(panel) == (f"{SUSPECTS_KEPT}: Energy in Japan (extreme move, 2015-03).",)
    assert replace(analysis, selection=replace(analysis.selection, start="2016-01")).warnings == ()


def test_one_limit_is_not_said_to_cost_most_and_gets_no_chart():
    one = analysed(long_only=False, caps={"Japan": -0.3})
    section, (limit,) = sections.limits_section(one), one.portfolio.binding.to_dict("records")
    assert section.sentences[0].startswith(f"{limit['limit']} is the one limit that binds")
    assert f"{limit['volatility_without']:.2%} a year instead of {one.portfolio.volatility:.2%}" in section.sentences[0]
    assert not section.pictures
    two = sections.limits_section(analysed(long_only=False, caps={"Japan": -0.3, "India": -0.6}))
    assert two.tables[0].frame["Cost in volatility"].tolist() == list(two.pictures[0].plots[0].marks[0].values)


def test_the_worst_loss_stands_beside_what_all_series_did():
    section = sections.losses_section(analysed())
    row = section.tables[0].frame.nsmallest(1, "This portfolio").iloc[0]
    assert f"at worst have lost {-row['This portfolio']:.1%}" in section.sentences[0]
    assert f"all series on average lost {-row['All series']:.1%}" in section.sentences[0]


def test_each_section_opens_with_the_finding_of_its_first_picture():
    for section in sections.world_document(analysed(max_country=0.3)).sections:
        assert [picture.title for picture in section.pictures[:1]] in ([], [section.sentences[0]])


def test_a_study_keeps_holdings_and_limits():
    chosen = settings_of(PANEL, MONEY, max_turnover=0.2, caps={("Japan", "Energy"): 0.5}, excluded=["India"])
    assert study_in(io.BytesIO(study_bytes(Study(PANEL, chosen)))).settings.world == chosen.world


def test_the_script_gives_the_same_numbers_whatever_the_labels(tmp_path, monkeypatch):
    panel = awkward_panel().select(start="2013")
    held = Holdings(tuple(("Land 1", industry, 1 / 6) for industry in panel.industries))
    analysis = analysed(panel, held, max_turnover=0.3, caps={panel.industries[0]: 0.05}, excluded=[panel.industries[1]])
    script = sections.world_script(analysis, backtest=True)
    (tmp_path / script.study_name).write_bytes(study_bytes(Study.of(panel)))
    monkeypatch.chdir(tmp_path)
    found = {}
    exec(script.text, found)
    assert found["held"].trades.to_numpy() == pytest.approx(analysis.portfolio.trades.to_numpy(), abs=1e-9)
    assert found["walk"].returns.equals(analysis.backtest().returns)
