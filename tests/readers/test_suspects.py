"""Suspect values are flagged, and left out only on request."""

import numpy as np
import pandas as pd
import pytest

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
