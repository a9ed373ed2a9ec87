"""Labels come from what varies across headers, sheets and files, and no series is lost for its name."""

import numpy as np
import pandas as pd
import pytest

from matcorr_core.errors import InputError
from matcorr_core.readers import File, read_panel
from matcorr_core.readers.questions import LabelQuestion
from tests.readers.helpers import has_note, text_file, workbook, zipped
from tests.readers.made_up import bars, csv_file, month_ends, prices, returns_of


def labels_of(panel):
    """Each series that has a return, in the panel's order."""
    held = np.argwhere(panel.observed.any(axis=2))
    return [(panel.countries[country], panel.industries[industry]) for country, industry in held]


@pytest.mark.parametrize(
    "tickers",
    [("XLB", "XLE", "XLF"), ("S5MATR Index", "S5ENRS Index", "S5FINL Index"), ("XLB US Equity", "VDE", "xlf.us")],
)
def test_sector_funds_get_their_sectors_names(tickers):
    frame = prices(tickers)
    panel = read_panel(csv_file(frame))
    assert (panel.countries, panel.industries) == (("United States",), ("Materials", "Energy", "Financials"))
    np.testing.assert_allclose(panel.values[0], returns_of(frame))
    assert len(set(read_panel(csv_file(frame), keep_names=True).industries) & set(panel.industries)) == 0


def test_other_tickers_are_one_markets_series():
    frame = prices(["AAPL", "GE", "BA", "XLK", "VGT"])
    assert read_panel(prices(["MA", "PG", "GE"])).industries == ("MA", "PG", "GE")
    for source in (frame, frame.rename_axis(columns="ticker").stack().rename("price")):
        panel = read_panel(source)
        assert (len(panel.countries), panel.industries) == (1, tuple(frame.columns))
        np.testing.assert_allclose(panel.values[0], returns_of(frame))


def test_stocks_of_several_countries_still_need_labels():
    frame = prices(["AAA", "BBB"]).rename_axis(columns="ticker").stack().rename("price").reset_index()
    with pytest.raises(LabelQuestion, match="AAA and BBB"):
        read_panel(frame.assign(country=frame["ticker"].map({"AAA": "Japan", "BBB": "Peru"})))


def test_a_whole_market_is_pointed_out_by_its_name_or_its_numbers():
    frame = prices(["XLB", "XLE", "XLF", "XLK", "XLV"], dates=month_ends(60))
    assert not has_note(read_panel(frame), "whole market")
    assert has_note(read_panel(frame.rename(columns={"XLV": "SPY"})), "a whole market: SPY.")
    mix = (1 + frame.pct_change().fillna(0) @ [0.1, 0.15, 0.25, 0.3, 0.2]).cumprod()
    assert has_note(read_panel(frame.assign(WIG=(100 * mix).round(1))), "a whole market: WIG.")


@pytest.mark.parametrize(
    "table",
    [
        "Sector,Symbol,Country\nBanks,AAA,Japan\nBanks,BBB,Japan\nMines,CCC,Peru\n",
        "AAA\tJapan\tBanks\nBBB\tJapan\tBanks\nCCC\tPeru\tMines\n",
        "Walor;Branża;Kraj\nAAA;Banks;Japan\nBBB;Banks;Japan\nCCC;Mines;Peru\n",
    ],
)
def test_labels_come_from_a_table(table):
    frame = prices(["AAA", "BBB", "CCC"])
    panel = read_panel(frame, labels=text_file(table))
    assert labels_of(panel) == [("Japan", "Banks"), ("Peru", "Mines")]
    np.testing.assert_allclose(panel.values[0, 0], returns_of(frame)[:2].mean(axis=0))
    with pytest.raises(InputError, match="holds no labels"):
        read_panel(frame, labels=text_file("AAA\nBBB\n"))


@pytest.mark.parametrize(
    "pattern",
    ["TR {} {} - PRICE INDEX", "REFINITIV EQ {} {}", "TR {1} {0}", "{1} {0} TR EUR", "Close_{}_{}", "{}_{}_Kurs"],
)
def test_words_that_all_headers_share_are_no_label(pattern):
    series = [(country, industry) for country in ("Germany", "France") for industry in ("BANKS", "HOTELS")]
    frame = prices([pattern.format(country.upper(), industry) for country, industry in series])
    panel = read_panel(csv_file(frame))
    assert labels_of(panel) == series
    np.testing.assert_allclose(panel.values.reshape(4, -1), returns_of(frame))


def test_a_providers_code_beside_another_provider_is_no_country():
    names = [
        f"{start} {industry}" for start in ("TR GERMANY", "TR FRANCE", "S&P SPAIN") for industry in ("BANKS", "ENERGY")
    ]
    panel = read_panel(csv_file(prices([f"{name} - PRICE INDEX" for name in names])))
    assert (panel.countries, panel.industries) == (("Germany", "France", "Spain"), ("BANKS", "ENERGY"))


@pytest.mark.parametrize("prefix", ["EURONEXT CAC ", "TR ", "Sektor | ", "PR_", "SE ", "ret_", "Indeks "])
def test_a_prefix_hides_no_industry_and_is_no_country(prefix):
    names = ["TECHNOLOGY", "FINANCIALS", "HOTELS"]
    france = prices([f"{prefix}{name}" for name in names])
    portugal = prices([f"EURONEXT PSI {name} - PRICE INDEX" for name in names], 1)
    france = france.pct_change() if prefix == "ret_" else france
    panel = read_panel([csv_file(france, "France.csv"), csv_file(portugal, "Portugal.csv")])
    assert (panel.countries, list(panel.industries)) == (("France", "Portugal"), names)
    np.testing.assert_allclose(panel.values[1], returns_of(portugal))


@pytest.mark.parametrize(
    "names",
    [("Consumer Goods", "Consumer Services"), ("Sector 1", "Sector 2"), ("Small Value", "Big Value", "Big Growth")],
)
def test_words_that_belong_to_the_names_stay(names):
    assert read_panel(csv_file(prices(names), "Japan.csv")).industries == names


def test_no_series_is_dropped_for_its_name():
    frame = prices(["Japan_Banks", "Japan_Oil", "Peru_Banks", "Peru_Oil", "Atlantis_Banks", "Gold"])
    panel = read_panel(csv_file(frame, "world.csv"))
    assert labels_of(panel)[-2:] == [("Atlantis", "Banks"), ("world", "Gold")]
    assert has_note(panel, "Gold hold no country")


def test_a_sheet_that_every_file_has_names_nothing():
    frames = {ticker: bars(seed) for seed, ticker in enumerate(["XLB", "XLE", "XLF"])}
    for sheet in ("in", "Notowania"):
        panel = read_panel([workbook({sheet: frame}, f"{ticker}.xlsx") for ticker, frame in frames.items()])
        assert (panel.countries, panel.industries) == (("United States",), ("Materials", "Energy", "Financials"))
        np.testing.assert_allclose(panel.values[0, 1], returns_of(frames["XLE"]["Close"])[0])
    assert read_panel(workbook({"in": prices(["Banks", "Oil"])}, "Germany.xlsx")).countries == ("Germany",)


@pytest.mark.parametrize(
    ("names", "expected"),
    [
        (["GE", "MA", "PG", "AAPL"], [("Market", name) for name in ("GE", "MA", "PG", "AAPL")]),
        (["600519.SS", "2020.SS"], [("Market", "600519"), ("Market", "2020")]),
        (["hotels_in_japan", "mines_in_japan"], [("Japan", "hotels"), ("Japan", "mines")]),
        (["Japan_Hotels", "Peru_Hotels"], [("Japan", "Hotels"), ("Peru", "Hotels")]),
        (["Japan/hotels", "Peru/hotels"], [("Japan", "hotels"), ("Peru", "hotels")]),
        (["Dane hotele (1)", "Dane kopalnie"], [("Dane", "hotele"), ("Dane", "kopalnie")]),
    ],
)
def test_files_of_one_series_each(names, expected):
    files = zipped([csv_file(bars(seed), f"{name}.csv") for seed, name in enumerate(names)])
    assert [label[0] for label in labels_of(read_panel(files))] == [label[0] for label in expected]
    for (_, industry), (_, start) in zip(labels_of(read_panel(files)), expected, strict=True):
        assert industry.removesuffix(".SS") == start


@pytest.mark.parametrize("overlap", [0, 1, 3])
@pytest.mark.parametrize("named_in_rows", [True, False])
def test_yearly_files_of_each_series_join_up(overlap, named_in_rows):
    frames = {"AUTO": bars(0), "BANK": bars(1)}
    files = []
    for name, frame in frames.items():
        frame = frame.assign(**{"Index Name": f"NIFTY {name}"}) if named_in_rows else frame
        for year, part in ((2021, frame[: 13 + overlap]), (2022, frame[13:])):
            files.append(csv_file(part[::-1], f"NIFTY_{name}_Historical_PR_{year}.csv", date_format="%d %b %Y"))
    panel = read_panel(files)
    assert (len(panel.countries), panel.industries) == (1, ("AUTO", "BANK"))
    np.testing.assert_allclose(panel.values[0], returns_of({name: frame["Close"] for name, frame in frames.items()}))


@pytest.mark.parametrize("names", [("sektory 2021", "sektory 2022"), ("stare", "nowe")])
def test_wide_files_and_sheets_join_up(names):
    frame = prices(["Hotele", "Kopalnie"])
    # The first download ended within a month.
    first = pd.concat([frame[:13], frame[13:14].set_axis([pd.Timestamp("2022-01-27")]) * 1.01]).rename_axis("Date")
    parts = dict(zip(names, (first, frame[13:]), strict=True))
    for source in ([csv_file(part, f"{name}.csv") for name, part in parts.items()], workbook(parts)):
        np.testing.assert_allclose(read_panel(source).values, [returns_of(frame)])


def test_unknown_markets_in_yearly_files_stay_apart():
    frames = {"Nordland": prices(["Hotele", "Kopalnie"]), "Sudland": prices(["Hotele", "Kopalnie"], 1)}
    files = [
        csv_file(frame.loc[year], f"{name}_{year}.csv") for name, frame in frames.items() for year in ("2021", "2022")
    ]
    panel = read_panel(files)
    assert panel.countries == tuple(frames)
    np.testing.assert_allclose(panel.values, [returns_of(frame.loc["2021":"2022"]) for frame in frames.values()])


@pytest.mark.parametrize(
    ("encoding", "header"),
    [
        ("gbk", ("日期", "农林牧渔", "基础化工", "钢铁")),
        ("gbk", ("交易日", "农林牧渔", "基础化工", "钢铁")),
        ("cp949", ("날짜", "은행", "철강", "화학")),
        ("big5", ("年月", "水泥", "食品", "鋼鐵")),
        ("cp932", ("年月日", "銀行", "鉄鋼", "化学")),
        ("cp1251", ("Дата", "Банки", "Металлы", "Нефть и газ")),
    ],
)
def test_a_short_header_in_a_code_page(encoding, header):
    text = csv_file(prices("abc"), header=header).data.decode()
    assert read_panel(File("data.csv", text.encode(encoding))).industries == header[1:]
