"""Suspect values are flagged, and left out only on request."""

import numpy as np
import pandas as pd
import pytest

from matcorr_core.panel.suspects import doubts
from matcorr_core.readers.options import ReadOptions
from matcorr_core.readers.reading import read_files
from tests.readers.helpers import has_note, levels, small_panel, wide

PANEL = small_panel()


def flagged(frame, **options):
    reading = read_files(frame, ReadOptions(**options))
    return reading.panel, reading.suspects[["suspect", "industry", "periods"]].to_numpy().tolist()


def test_sound_data_has_none():
    assert flagged(wide(PANEL))[1] == []


@pytest.mark.parametrize(("value", "kind"), [(-1.5, "below -100%"), (99, "100-fold jump"), (1.6, "extreme move")])
def test_single_returns(value, kind):
    frame = wide(PANEL).copy()
    frame.iloc[4, 1] = value
    panel, suspects = flagged(frame)
    assert suspects == [[kind, "Energy", 1]]
    assert panel.values[0, 1, 4] == value
    assert has_note(panel, "The first is Energy in Japan, 2019-05-31")
    assert np.argwhere(~flagged(frame, drop_suspects=True)[0].observed).tolist() == [[0, 1, 4]]


def test_a_price_in_pence_for_a_while_and_a_dead_index():
    prices = levels(wide(PANEL))
    prices.iloc[5:9, 0] *= 100
    prices.iloc[-5:, 2] = prices.iloc[-5, 2]
    assert flagged(prices)[1] == [["100-fold jump", "Banks", 1]] * 2 + [["dead series", "Retail", 4]]


def test_one_series_in_percent_among_decimals():
    frame = small_panel(industries=[f"Industry {number}" for number in range(12)]).to_frame()
    frame.loc[(frame["country"] == "Japan") & (frame["industry"] == "Industry 3"), "return"] *= 100
    assert flagged(frame)[1] == [["wrong scale", "Industry 3", 26]]


def test_a_stock_is_judged_before_it_is_averaged_away():
    stocks = small_panel(["Japan"], ["AAA", "BBB", "CCC"]).to_frame().rename(columns={"industry": "ticker"})
    stocks = stocks.assign(industry="Banks")
    stocks.loc[3, "return"] = 2.0
    reading = read_files(stocks, ReadOptions(drop_suspects=True))
    assert reading.suspects[["ticker", "date"]].to_numpy().tolist() == [["AAA", pd.Timestamp("2019-04-30")]]
    np.testing.assert_allclose(reading.panel.values[0, 0], stocks.drop(3).groupby("date")["return"].mean())


def test_doubts_name_only_what_is_selected():
    frame = small_panel(["Japan", "United States", "Indonesia"]).to_frame()
    frame["currency"] = np.where(frame["country"] == "Indonesia", "IDR", "USD")
    frame.loc[frame.index[-3], "return"] = 2.0
    panel = read_files(frame, ReadOptions()).panel
    suspects, currencies = doubts(panel)
    assert suspects == "Suspect values were kept: Retail in Indonesia (extreme move, 2020-12)."
    assert "USD (Japan and United States) and IDR (Indonesia)" in currencies
    assert doubts(panel.select(countries=["Japan", "United States"])) == ()
    for part in (panel.select(industries=["Banks", "Energy"]), panel.select(end="2020-11")):
        assert doubts(part) == (currencies,)
    assert "USD (Japan) and IDR (Indonesia)" in doubts(panel.select(countries=["Japan", "Indonesia"]))[1]


def test_a_suspect_stock_casts_doubt_on_its_own_industry_under_any_name():
    stocks = small_panel(industries=["AAA", "BBB", "CCC", "DDD"]).to_frame().rename(columns={"industry": "ticker"})
    stocks["industry"] = np.where(stocks["ticker"] == "DDD", "Energy", "Banks")
    stocks.loc[3, "return"] = 2.0
    panel = read_files(stocks, ReadOptions(rename={"Banks": "Money"})).panel
    assert doubts(panel) == ("Suspect values were kept: Money in Japan (a single stock).",)
    for part in ({"countries": "Brazil"}, {"industries": "Energy"}, {"start": "2019-05"}):
        assert doubts(panel.select(**part)) == ()


@pytest.mark.parametrize("factor", [3, 1 / 8])
def test_both_halves_of_a_spike_are_left_out(factor):
    prices = levels(wide(PANEL))
    prices.iloc[5, 0] *= factor
    panel, suspects = flagged(prices, drop_suspects=True)
    assert suspects == [["extreme move", "Banks", 1]] * 2
    assert np.argwhere(~panel.observed).tolist() == [[0, 0, 4], [0, 0, 5]]
