"""Cells and names that look like something that they are not. Each is read rightly, asked about, or noted."""

from itertools import product

import numpy as np
import pandas as pd
import pytest

from matcorr_core.errors import InputError
from matcorr_core.readers import read_panel
from matcorr_core.readers.questions import Question
from tests.panels import AWKWARD
from tests.readers.helpers import assert_same, has_note, levels, read_text, small_panel, text_file, wide, workbook


def one_header(panel, pattern):
    frame = wide(panel)
    return frame.set_axis([pattern.format(country=c, industry=i) for c, i in frame.columns], axis=1)


def half_wide(panel):
    return wide(panel).stack(0).rename_axis(["date", "country"])


@pytest.mark.parametrize("name", ["Industry", "Land", "Market", "Sector", "Index", "Value", "Level"])
def test_a_series_may_be_named_like_a_role(name):
    panel = small_panel(industries=("Banks", name, "Index" if name != "Index" else "Energy"))
    assert_same(read_text(half_wide(panel).to_csv()), panel)
    japan = panel.select(countries=["Japan"])
    assert_same(read_text(wide(japan)["Japan"].to_csv(), "Japan.csv"), japan)


@pytest.mark.parametrize("industries", [("64.19", "35.11"), AWKWARD])
def test_codes_and_odd_texts_are_labels(industries):
    panel = small_panel(industries=industries)
    assert_same(read_text(panel.to_frame().to_csv(index=False)), panel)


@pytest.mark.parametrize("spelling", ["%Y%m%d", "%Y%m"])
def test_the_column_called_date_beats_other_dates(spelling):
    panel = small_panel()
    frame = panel.to_frame()
    frame = frame.assign(published=frame["date"] + pd.Timedelta(days=45), date=frame["date"].dt.strftime(spelling))
    assert_same(read_text(frame.to_csv(index=False)), panel)


@pytest.mark.parametrize("name", ["sector_return", "Return 1M", "ret_vw"])
@pytest.mark.parametrize("rival", ["Price", "Value"])
def test_a_column_that_mentions_returns_is_not_passed_over(name, rival):
    panel = small_panel()
    frame = panel.to_frame().rename(columns={"return": name})
    text = frame.assign(**{rival: 100.0 + np.arange(len(frame))}).to_csv(index=False)
    with pytest.raises(Question) as asked:
        read_text(text)
    assert asked.value.choices == (name, rival)
    assert_same(read_text(text, value_column=name), panel)


@pytest.mark.parametrize("name", ["Log Return 1M", "monthly_log_ret", "ln_return_usd", "Return (log)"])
def test_log_returns_are_told_by_their_header(name):
    panel = small_panel()
    frame = panel.to_frame()
    frame[name] = np.log1p(frame.pop("return"))
    assert_same(read_text(frame.to_csv(index=False)), panel)


def test_log_returns_in_a_wide_table():
    panel = small_panel()
    assert_same(read_text(np.log1p(one_header(panel, "{country} {industry} log return")).to_csv()), panel)
    logs = np.log1p(one_header(panel, "{country}_{industry}"))
    assert_same(read_text("Monthly log returns\n" + logs.to_csv()), panel)
    assert_same(read_panel(workbook({"Log returns": logs})), panel)


@pytest.mark.parametrize("name", ["variable", "field"])
def test_a_melted_table_is_read_by_one_field(name):
    panel = small_panel()
    frame = panel.to_frame().assign(volume=7.0, price=lambda rows: 100 + rows.index)
    text = frame.melt(["date", "country", "industry"], var_name=name).to_csv(index=False)
    assert_same(read_text(text), panel)
    assert has_note(read_text(text), "Fields not used: volume and price")
    assert has_note(read_text(text, value_column="price"), "index levels")


@pytest.mark.parametrize("role", ["country", "industry"])
def test_an_error_value_is_no_label(role):
    frame = small_panel().to_frame()
    frame.loc[5, role] = "#N/A"
    with pytest.raises(InputError, match=f"line 7.*has no {role}"):
        read_text(frame.to_csv(index=False))


@pytest.mark.parametrize(
    ("countries", "industries", "pattern"),
    [
        (("EU", "EM"), ("Banks", "Energy"), "{industry}_{country}"),
        (("C1", "C2"), ("Banks", "Energy"), "{industry}_{country}"),
        (("C1", "C2"), ("Banks", "Energy"), "{country}_{industry}"),
        (("US", "JP"), ("FIN", "IND"), "{industry}_{country}"),
        (("US", "JP"), ("FIN", "IND", "IT"), "{country}_{industry}"),
        (("FIN", "IND"), ("Banks", "Energy"), "{country}_{industry}"),
        (("Europe", "Japan", "Emerging Markets"), ("Banks", "Real Estate"), "MSCI {country} {industry}"),
        (("Europe ex UK", "Asia Pacific"), ("Banks", "Real Estate"), "{country} {industry}"),
        (("WORLD", "EMU", "BENELUX"), ("Banks", "Energy"), "{country}-DS {industry}"),
    ],
)
def test_markets_and_industries_are_told_apart(countries, industries, pattern):
    panel = small_panel(countries, industries)
    assert_same(read_text(one_header(panel, pattern).to_csv()), panel)


def test_a_header_row_of_sector_codes_holds_no_countries():
    panel = small_panel(("US", "JP"), ("FIN", "IND", "IT"))
    assert_same(read_text(wide(panel).to_csv()), panel)
    assert_same(read_text(wide(panel).swaplevel(axis=1).to_csv()), panel)


@pytest.mark.parametrize("word", ["US$", "in US dollars", "HK$", "Mar", "MAR 2021", "TR", "PR"])
def test_currencies_months_and_variants_name_no_country(word):
    frame = wide(small_panel(["Germany"]))["Germany"]
    assert read_panel(workbook({word: frame}, "Germany.xlsx")).countries == ("Germany",)
    assert read_text(frame.to_csv(), f"Germany {word}.csv").countries == ("Germany",)


def test_dates_as_plain_numbers_are_noted():
    panel = small_panel()
    frame = wide(panel)
    read = read_text(frame.set_axis((frame.index - pd.Timestamp("1899-12-30")).days).to_csv())
    assert_same(read, panel)
    assert has_note(read, "43496 was read as 2019-01-31")


def test_rarer_spellings_of_months_and_quarters():
    panel = small_panel()
    frame = wide(panel)
    assert_same(read_text(frame.set_axis(frame.index.strftime("%Y.%m")).to_csv()), panel)
    across = frame.T.rename_axis(["country", "industry"]).rename(columns=lambda day: f"{day:%Y-%m}")
    assert_same(read_text(across.assign(Average=across.mean(axis=1)).to_csv()), panel)
    rows = panel.to_frame().query("date.dt.month % 3 == 0")
    for prefix in ("", "Q"):
        split = rows.assign(Year=rows["date"].dt.year, Quarter=prefix + rows["date"].dt.quarter.astype(str))
        assert_same(read_text(split.drop(columns="date").to_csv(index=False)), read_panel(rows))


def test_dots_do_not_settle_firsts_of_months():
    frame = wide(small_panel())
    with pytest.raises(Question, match="month first, the dates are evenly spaced"):
        read_text(frame.set_axis(frame.index.strftime("%m.01.%Y")).to_csv())
    assert_same(read_text(frame.set_axis(frame.index.strftime("01.%m.%Y")).to_csv()), small_panel())


@pytest.mark.parametrize("as_levels", [False, True])
def test_a_quarterly_series_is_not_taken_for_a_monthly_one(as_levels):
    frame = levels(wide(small_panel())) if as_levels else wide(small_panel())
    frame.loc[frame.index.month % 3 > 0, "Brazil"] = np.nan
    panel = read_panel(frame)
    assert panel.countries == ("Japan",)
    assert has_note(panel, "only every 3 months")
    with pytest.raises(InputError, match="only every 6 months"):
        read_panel(frame[frame.index.month % 6 == 0].pipe(lambda half: pd.concat([half, half.shift(30, "ME")])))


def test_a_yearly_rate_beside_the_returns_is_not_subtracted_monthly():
    panel = small_panel(["Japan"])
    frame, excess = 100 * wide(panel)["Japan"], panel.values - (1.024 ** (1 / 12) - 1)
    for name in ("RF (% p.a.)", "RF % p.a.", "Risk-free rate (annualised)"):
        text = frame.assign(**{name: 2.4}).to_csv()
        np.testing.assert_allclose(read_text(text, risk_free=text_file(text)).values, excess)
    text = frame.assign(RF=2.4).to_csv()
    with pytest.raises(Question, match="percent a year"):
        read_text(text, risk_free=text_file(text))
    text = (frame.assign(RF=2.4) / 100).to_csv()
    np.testing.assert_allclose(
        read_text(text, risk_free=text_file(text), risk_free_unit="decimal-a-year").values, excess
    )


def test_a_ticker_spelled_like_a_field_stays_one_stock_of_many():
    panel = small_panel()
    frame = panel.to_frame()
    tickers = dict(
        zip(product(panel.countries, panel.industries), ["RI", "NAV", "AAPL", "SAP", "TRI", "XOM"], strict=True)
    )
    frame["name"] = [tickers[series] for series in zip(frame["country"], frame["industry"], strict=True)]
    assert_same(read_text(frame.to_csv(index=False)), panel)


def test_a_vendors_error_is_no_industry_of_a_stock():
    frame = small_panel().to_frame().assign(ticker=lambda rows: rows["country"] + rows["industry"])
    frame.loc[frame["industry"] == "Retail", "industry"] = "$$ER: E100,NO DATA"
    panel = read_text(frame.to_csv(index=False))
    assert panel.industries == ("Banks", "Energy")
    assert has_note(panel, "2 series that have no industry")
