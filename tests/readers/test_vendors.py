"""Made-up data in the layouts of the usual vendors."""

from datetime import date

import numpy as np
import pandas as pd
import pytest

from matcorr_core.readers import read_panel, read_risk_free
from tests.readers.helpers import has_note, index_workbook, read_text, text_file, workbook, zipped

FRENCH = """
    This file was created using the 202001 CRSP database.
    Missing data are indicated by -99.99 or -999.

      Average Value Weighted Returns -- Monthly
    ,Food ,Beer ,Fin
    201910,   1.50,  -2.00, -99.99
    201911,  -3.25,   4.00,   2.00
    201912,   2.00,   1.00,  -1.00

      Average Equal Weighted Returns -- Monthly
    ,Food ,Beer ,Fin
    201910,   7.00,  -7.00,   7.00
    201911,  -7.00,   7.00,  -7.00
    201912,   7.00,  -7.00,   7.00

      Average Value Weighted Returns -- Annual
    ,Food ,Beer ,Fin
      2018,  10.00, -20.00,  30.00
      2019, -15.00,  25.00,   5.00

      Number of Firms in Portfolios
    ,Food ,Beer ,Fin
    201910,     50,     12,    600
    201911,     50,     12,    601

    Copyright 2020 Somebody
"""
FACTORS = """
    Prose about the factors.

    ,Mkt-RF,SMB,HML,RF
    201910,   2.10,   0.30,  -1.90,   0.15
    201911,   3.80,  -0.80,  -2.00,   0.12

     Annual Factors: January-December
    ,Mkt-RF,SMB,HML,RF
      2018,  -7.00,  -3.00,  -9.00,   1.80
      2019,  28.00,  -6.00, -10.00,   2.10
"""


def test_french_takes_the_first_monthly_table():
    panel = read_panel(zipped([text_file(FRENCH, "3_Industry_Portfolios.CSV")]))
    assert (panel.countries, panel.industries) == (("United States",), ("Food", "Beer", "Fin"))
    np.testing.assert_allclose(panel.values[0], [[0.015, -0.0325, 0.02], [-0.02, 0.04, 0.01], [np.nan, 0.02, -0.01]])
    assert has_note(panel, "table 2 (Average Equal Weighted Returns -- Monthly)")


def test_french_other_tables_can_be_chosen():
    assert read_text(FRENCH, table=2).values[0, 0, 0] == pytest.approx(0.07)
    assert read_text(FRENCH, table=3).frequency.name == "yearly"


def test_french_tables_are_alike_in_any_letter_case():
    assert read_text(FRENCH.replace("Food ,Beer", "FOOD ,BEER", 1)).shape == (1, 3, 3)


def test_french_text_version_is_separated_by_spaces():
    np.testing.assert_array_equal(read_text(FRENCH.replace(",", " ")).values, read_text(FRENCH).values)


def test_french_risk_free_rate():
    rate = read_risk_free(text_file(FACTORS))
    assert rate.to_dict() == pytest.approx({pd.Timestamp("2019-10-31"): 0.0015, pd.Timestamp("2019-11-30"): 0.0012})
    excess = read_text(FRENCH, risk_free=text_file(FACTORS))
    np.testing.assert_allclose(excess.values[0, 0], [0.015 - 0.0015, -0.0325 - 0.0012])
    assert has_note(excess, "Left out 1 month that the risk-free rate does not cover")


def test_datastream():
    banks, oil = "SWITZ-DS Banks - PRICE INDEX", "NETHERLAND-DS Oil & Gas - PRICE INDEX"
    days = [date(2020, 1, 30), date(2020, 2, 29), date(2020, 3, 30), date(2020, 4, 30)]
    rows = [
        ["Start", days[0]],
        ["End", days[-1]],
        ["Frequency", "M"],
        ["Name", banks, "#ERROR", banks, "SWITZ-DS Banks - MARKET VALUE", "Name", oil],
        ["Code", "BANKSSW(PI)", "", "BANKSSW(PI)", "BANKSSW(MV)", "Code", "OILGSNL(PI)"],
        ["CURRENCY", "SF", "", "SF", "SF", "CURRENCY", "E"],
        [days[0], 100, "$$ER: E100,NO WORLDSCOPE DATA", 100, 5000, days[0], "NA"],
        [days[1], 110, "", 110, 5100, days[1], 50],
        [days[2], 99, "", 99, 5200, days[2], 40],
        [days[3], 99.99, "", 99.99, 5300, days[3], 44],
    ]
    request = [["Update", "Series", "Start"], ["YES", "BANKSSW", days[0]], ["YES", "OILGSNL", days[1]]]
    panel = read_panel(workbook({"REQUEST_TABLE": request, "Sheet1": rows}))
    assert (panel.countries, panel.industries) == (("Switzerland", "Netherlands"), ("Banks", "Oil & Gas"))
    assert panel.period_labels == ("2020-02", "2020-03", "2020-04")
    np.testing.assert_allclose(panel.values[[0, 1], [0, 1]], [[0.1, -0.1, 0.01], [np.nan, -0.2, 0.1]])
    assert has_note(panel, "mixes currencies: SF (Switzerland) and E (Netherlands)")
    assert has_note(panel, "Repeated columns were read once")


def test_two_workbooks_with_their_providers_sector_names_share_industries():
    first, sheets = index_workbook("Germany", ["DAX TELECOMM (XETRA)", "DAX INDUSTRIAL (XETRA)", "DAX BANKS"], 0)
    second, _ = index_workbook("Switzerland", ["SWX INDS GDS & SVS", "SWX TELECOM", "SWX INSURANCE"], 1)
    panel = read_panel([first, second])
    assert panel.industries == ("Telecommunications", "Industrials", "Banks", "Insurance")
    assert panel.observed.all(axis=2).tolist() == [[True, True, True, False], [True, True, False, True]]
    np.testing.assert_allclose(panel.values[0, :3], sheets["Monthly"].pct_change().iloc[1:].T)
    assert len(read_panel([first, second], keep_names=True).industries) == 6
    assert read_panel(first, frequency="weekly").shape == (1, 3, 19)
    assert read_panel(first, sheet="yearly").shape == (1, 3, 4)


BLOOMBERG = """
    Start Date,1/31/2020,,,
    End Date,3/31/2020,,,
    ,,,,
    ,AAA FP Equity,,BBB NA Equity,
    ,Last Price,Volume,Last Price,Volume
    Dates,PX_LAST,PX_VOLUME,PX_LAST,PX_VOLUME
    1/31/2020,10,900,#N/A N/A,#N/A N/A
    2/28/2020,11,800,20,100
    3/31/2020,12.1,700,15,200
"""
BLOOMBERG_PAIRS = """
    AAA FP Equity,,,BBB NA Equity,
    Date,PX_LAST,,Date,PX_LAST
    1/31/2020,10,,2/28/2020,20
    2/28/2020,11,,3/31/2020,15
    3/31/2020,12.1,,,
"""


@pytest.mark.parametrize("text", [BLOOMBERG, BLOOMBERG_PAIRS])
def test_bloomberg_is_one_market_until_its_tickers_get_labels(text):
    panel = read_text(text)
    assert (panel.countries, panel.industries) == (("data",), ("AAA FP Equity", "BBB NA Equity"))
    np.testing.assert_allclose(panel.values[0], [[0.1, 0.1], [np.nan, -0.25]])
    panel = read_text(text, labels={"AAA FP Equity": ("", "Hotels"), "BBB NA Equity": ("", "Hotels")})
    assert panel.countries == ("France", "Netherlands")
    np.testing.assert_allclose(panel.values[:, 0], [[0.1, 0.1], [np.nan, -0.25]])


def test_msci_has_every_cell_as_text():
    rows = [
        ["Index Level :", "Price"],
        ["Currency :", "USD"],
        [],
        ["Date", "JAPAN/ENERGY Standard (Large+Mid Cap)", "JAPAN/UTILITIES Standard (Large+Mid Cap)"],
        ["Jan 31, 2011", "1,000.000", "950.000"],
        ["Feb 28, 2011", "1,119.079", "1,045.000"],
        [],
        ["This information is the property of its owner, 2011. All rights reserved."],
    ]
    panel = read_panel(workbook({"History Index": rows}))
    assert (panel.countries, panel.industries) == (("Japan",), ("ENERGY", "UTILITIES"))
    np.testing.assert_allclose(panel.values.ravel(), [0.119079, 0.1])


def test_investing_com_takes_its_labels_from_the_file_name():
    text = """
        \ufeff"Date","Price","Open","High","Low","Vol.","Change %"
        "03/31/2020","1,080.00","1,190.00","1,210.00","1,000.00","28.32M","-10.00%"
        "02/28/2020","1,200.00","1,010.00","1,250.00","990.00","43.16M","20.00%"
        "01/31/2020","1,000.00","980.00","1,020.00","970.00","1.2B","1.49%"
    """
    assert read_text(text, "history.csv").industries == ("history",)
    for panel in (read_text(text, "Japan_Banks.csv"), read_text(text, country="Japan", industry="Banks")):
        assert (panel.countries, panel.industries) == (("Japan",), ("Banks",))
        np.testing.assert_allclose(panel.values.ravel(), [0.2, -0.1])


def test_yfinance_prefers_the_adjusted_close():
    text = """
        Price,Adj Close,Adj Close,Close,Close,Volume,Volume
        Ticker,AAA,BBB,AAA,BBB,AAA,BBB
        Date,,,,,,
        2020-01-31 00:00:00-05:00,10,40,20,50,100,200
        2020-02-28 00:00:00-05:00,11,30,21,45,100,200
    """
    labels = {"AAA": ("US", "Banks"), "BBB": ("US", "Energy")}
    assert read_text(text).industries == ("AAA", "BBB")
    np.testing.assert_allclose(read_text(text, labels=labels).values.ravel(), [0.1, -0.25])
    np.testing.assert_allclose(read_text(text, labels=labels, value_column="Close").values.ravel(), [0.05, -0.1])
    assert has_note(read_text(text, labels={"AAA": ("US", "Banks")}), "no industry: BBB")


def test_wrds_weights_by_the_previous_december():
    text = """
        DATE,PERMNO,SICCD,SHROUT,PRC,RET
        20191231,10001,2810,100,-30.0,C
        20191231,10002,2821,100,10.0,0.05
        20200131,10001,2810,100,33.0,0.10
        20200131,10002,2821,900,8.0,-0.20
        20200131,10003,2810,500,5.0,0.50
        20200131,10004,6020,500,5.0,-0.01
        20200131,10005,Z,500,5.0,0.02
        20200228,10001,2810,100,33.0,-66
        20200228,10002,6020,900,8.0,0.03
    """
    panel = read_text(text)
    assert (panel.countries, panel.industries) == (("United States",), ("Chems", "Fin"))
    weighted = (3000 * 0.10 + 1000 * -0.20) / 4000
    np.testing.assert_allclose(panel.values[0], [[0.05, weighted, np.nan], [np.nan, -0.01, 0.03]])
    assert has_note(panel, "Left out 1 stock return without that value")
    assert has_note(panel, "no industry: 10005")
    assert read_text(text, weighting="equal").values[0, 0, 1] == pytest.approx(0.4 / 3)


def test_global_factor_data_has_sector_codes():
    text = """
        gics,date,n,location,ret,freq,weighting
        10,2020-01-31,25,jpn,0.01,monthly,vw
        45,2020-01-31,90,jpn,-0.02,monthly,vw
        10,2020-02-29,25,jpn,na,monthly,vw
    """
    panel = read_text(text)
    assert panel.industries == ("Energy", "Information Technology")
    assert panel.values.ravel().tolist() == [0.01, -0.02]
