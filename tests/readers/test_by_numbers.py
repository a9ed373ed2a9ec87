"""What a column holds is told from its numbers, whatever language its header is in."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

from matcorr_core.errors import InputError
from matcorr_core.readers import File, read_panel
from matcorr_core.readers.questions import Question
from tests.readers.helpers import has_note, small_panel, wide
from tests.readers.made_up import FIELDS, POLISH, bars, csv_file, month_ends, prices, returns_of

SECTORS = ("banki", "budow", "paliwa")
BARS = {name: bars(seed) for seed, name in enumerate(SECTORS)}
PRICES = prices(["Banks", "Energy", "Retail"])


def field_of_each(field):
    return returns_of({name: frame[field] for name, frame in BARS.items()})


def polish_files(change=lambda frame: frame):
    return [
        csv_file(change(frame.set_axis(POLISH[1:], axis=1).rename_axis(POLISH[0])), f"wig_{name}_m.csv")
        for name, frame in BARS.items()
    ]


@pytest.mark.parametrize(
    "change",
    [
        pytest.param(lambda frame: frame, id="as it is"),
        pytest.param(lambda frame: frame.iloc[::-1, ::-1], id="newest first, columns reversed"),
        pytest.param(lambda frame: frame.assign(Kod=600519, Rynek="GPW", Waluta="PLN"), id="codes"),
        pytest.param(lambda frame: frame.assign(Zmiana=(100 * frame["Zamkniecie"].pct_change()).round(2)), id="change"),
        pytest.param(lambda frame: frame.assign(Poprzedni=frame["Zamkniecie"].shift()), id="previous close"),
        pytest.param(lambda frame: frame.assign(Wolumen=[f"{n / 1e6:.2f}M" for n in frame["Wolumen"]]), id="28.32M"),
        pytest.param(lambda frame: frame[["Otwarcie", "Zamkniecie"]], id="open and close alone"),
    ],
)
def test_the_close_is_found_among_unknown_fields(change):
    panel = read_panel(polish_files(change))
    assert (len(panel.countries), panel.industries) == (1, SECTORS)
    np.testing.assert_allclose(panel.values[0], field_of_each("Close"))
    assert has_note(panel, "Zamkniecie is the close")


@pytest.mark.parametrize("name", ["Otwarcie", "column B"])
def test_any_column_can_be_chosen(name):
    panel = read_panel(polish_files(), value_column=name)
    assert panel.industries == SECTORS
    np.testing.assert_allclose(panel.values[0], field_of_each("Open"))
    assert read_panel(polish_files(), per_file={"wig_banki_m.csv": {"value_column": name}}).industries == SECTORS
    assert read_panel(csv_file(PRICES, "Japan.csv"), value_column="Energy").industries == ("Energy",)


@pytest.mark.parametrize(
    "change",
    [
        pytest.param(lambda frame: frame.drop(columns="Otwarcie"), id="no open"),
        pytest.param(lambda frame: frame.assign(Skor=frame["Zamkniecie"] * np.linspace(0.9, 1, 27)), id="adjusted"),
    ],
)
def test_an_unsure_close_is_asked_about(change):
    with pytest.raises(Question, match="prices of one instrument") as asked:
        read_panel(polish_files(change))
    assert (asked.value.keyword, asked.value.choices[0]) == ("value_column", "Zamkniecie")
    np.testing.assert_allclose(
        read_panel(polish_files(change), value_column="Zamkniecie").values[0], field_of_each("Close")
    )


@pytest.mark.parametrize("pattern", [None, "{0}_{1}", "{1} {0}", "Kurs {1} ({0})"])
def test_several_instruments_with_unknown_fields_in_one_table(pattern):
    frame = pd.concat({name: one.set_axis(POLISH[1:], axis=1) for name, one in BARS.items()}, axis=1)
    if pattern:
        frame.columns = [pattern.format(*column) for column in frame]
    for options, field in (({}, "Close"), ({"value_column": "Najwyzszy"}, "High")):
        if pattern and "Kurs" in pattern and options:
            options = {"value_column": "Kurs Najwyzszy"}
        panel = read_panel(csv_file(frame), **options)
        assert (len(panel.countries), panel.industries) == (1, SECTORS)
        np.testing.assert_allclose(panel.values[0], field_of_each(field))


def test_unknown_fields_in_a_long_table():
    frame = pd.concat(BARS, names=["Walor"]).set_axis(POLISH[1:], axis=1).sort_index(level=1)
    np.testing.assert_allclose(read_panel(csv_file(frame)).values[0], field_of_each("Close"))
    coded = csv_file(frame.rename(dict(zip(SECTORS, (600519, 600036, 601318), strict=True)), level=0))
    with pytest.raises(Question, match="column of codes") as asked:
        read_panel(coded)
    assert asked.value.choices == ("Walor",)
    np.testing.assert_allclose(read_panel(coded, industry_column="Walor").values[0], field_of_each("Close"))


def test_a_low_that_is_mostly_the_close_is_not_taken_for_it():
    frame = bars(night=0)
    close = frame["Close"] * 0.96 ** np.arange(27)
    opening = close.shift().bfill()
    frame = frame.assign(Open=opening, High=np.maximum(opening, close), Low=np.minimum(opening, close), Close=close)
    for table in (frame, frame.iloc[:, ::-1]):
        panel = read_panel(table.rename(columns=dict(zip(FIELDS, POLISH[1:], strict=True))))
        np.testing.assert_allclose(panel.values[0], returns_of(frame["Close"]))


def test_unknown_fields_in_a_melted_table():
    files = polish_files(lambda frame: frame.rename_axis(columns="Pole").stack().rename("Liczba").to_frame())
    np.testing.assert_allclose(read_panel(files).values[0], field_of_each("Close"))
    np.testing.assert_allclose(read_panel(files, value_column="Otwarcie").values[0], field_of_each("Open"))


def test_a_close_beside_fields_of_unknown_names():
    files = [
        csv_file(frame[["Close"]].assign(**{"P/E": PRICES["Banks"]}), f"{name}.csv") for name, frame in BARS.items()
    ]
    np.testing.assert_allclose(read_panel(files).values[0], field_of_each("Close"))


def test_another_series_beside_an_instruments_fields_is_not_passed_over():
    dates = month_ends(120)
    frame = bars(0, dates).set_axis(POLISH[1:], axis=1).assign(Hotele=bars(1, dates)["Close"])
    with pytest.raises(Question, match="may be Zamkniecie or Hotele"):
        read_panel(frame)
    assert read_panel(frame, columns={"Hotele": "levels"}, value_column="Zamkniecie").shape == (1, 2, 119)


def test_sectors_that_stay_close_together_are_no_instrument():
    for seed in range(12):
        frame = prices([f"Qx{letter}" for letter in "abcdefghijklmnopqrst"], seed, month_ends(13 + seed))
        np.testing.assert_allclose(read_panel(csv_file(frame)).values[0], returns_of(frame))


@pytest.mark.parametrize("scale", [1, 100])
def test_the_change_in_a_price_beside_it_is_no_series(scale):
    frame = PRICES.assign(Zmiana=(scale * PRICES["Energy"].pct_change()).round(4))
    panel = read_panel(csv_file(frame))
    np.testing.assert_allclose(panel.values[0], returns_of(PRICES))
    assert has_note(panel, "Zmiana (of Energy)")


def test_each_column_has_its_own_kind_and_unit():
    frame = PRICES.assign(Retail=100 * PRICES["Retail"].pct_change())
    panel = read_panel(csv_file(frame))
    np.testing.assert_allclose(panel.values[0], returns_of(PRICES))
    assert has_note(panel, "index levels or prices, and returns in percent")
    mixed = PRICES.pct_change().assign(Banks=PRICES["Banks"], Retail=frame["Retail"])
    np.testing.assert_allclose(read_panel(csv_file(mixed)).values[0], returns_of(PRICES))


def test_small_returns_among_percent_are_asked_about():
    file = csv_file((100 * PRICES.pct_change()).assign(Banks=PRICES["Banks"].pct_change()))
    with pytest.raises(Question, match="columns={'Banks': 'decimal'}"):
        read_panel(file)
    np.testing.assert_allclose(read_panel(file, columns={"Banks": "decimal"}).values[0], returns_of(PRICES))


@pytest.mark.parametrize(
    ("frame", "doubt"),
    [
        (PRICES.assign(Inne=BARS["banki"]["Volume"]), "trading volumes"),
        (100 * PRICES.pct_change().assign(Inne=np.linspace(0.02, 0.04, 27)), "interest rate"),
        (PRICES.assign(Inne=np.linspace(-20, 30, 27)), "running total"),
    ],
)
def test_a_column_that_is_no_industry_is_asked_about(frame, doubt):
    with pytest.raises(Question, match=doubt) as asked:
        read_panel(csv_file(frame))
    assert asked.value.columns == ("Inne",)
    np.testing.assert_allclose(read_panel(csv_file(frame), columns={"Inne": "ignore"}).values[0], returns_of(PRICES))
    with pytest.raises(InputError, match="no column called Ine"):
        read_panel(csv_file(PRICES), columns={"Ine": "ignore"})


def test_row_numbers_years_months_and_codes_are_no_series():
    frame = PRICES.assign(Lp=range(1, 28), Rok=PRICES.index.year, Miesiac=PRICES.index.month, Kod=4711)
    np.testing.assert_allclose(read_panel(csv_file(frame)).values[0], returns_of(PRICES))


def test_a_result_that_no_market_could_give_is_a_question():
    long = PRICES.pct_change().mul(100).assign(Banks=PRICES["Banks"]).rename_axis(columns="industry").stack().dropna()
    with pytest.raises(Question, match="Banks .* would gain .* and never fall"):
        read_panel(long.rename("value"))
    with pytest.raises(Question, match="would typically be"):
        read_panel(10_000 * PRICES.pct_change())
    with pytest.raises(Question, match="would typically move by"):
        read_panel(np.exp(30 * PRICES.pct_change()) * 1000)


def test_one_huge_column_is_named_and_spoils_no_other():
    frame = wide(small_panel(["Japan"]))["Japan"]
    panel = read_panel(frame.assign(Shock=1e13 * frame["Banks"].to_numpy()[::-1]))
    np.testing.assert_array_equal(panel.values[0, :3], frame.T)
    assert has_note(panel, "wrong scale (1). The first is Shock")


def yahoo(frame):
    return frame.assign(**{"Adj Close": (frame["Close"] * np.linspace(0.9, 1, len(frame))).round(4)})


def investing(frame):
    frame = frame.assign(**{"Change %": frame["Close"].pct_change().map("{:.2%}".format)}).iloc[:0:-1]
    return frame[["Close", "Open", "High", "Low", "Volume", "Change %"]].rename(columns={"Close": "Price"})


def long_table(frames, columns, **more):
    table = pd.concat(frames, names=["industry"]).assign(**more)
    return [table.reset_index().set_index("Date")[["industry", *more, *columns]]]


def one_header(frames, fields):
    return [pd.DataFrame({f"{name}_{field}": frames[name][field] for name in frames for field in fields})]


def closes(frames):
    return pd.DataFrame({name: frame["Close"] for name, frame in frames.items()})


#: Each makes a table, or one for each sector, from the sectors' bars.
SHAPES = {
    "bars": lambda frames: list(frames.values()),
    "bars with an adjusted close": lambda frames: map(yahoo, frames.values()),
    "bars with a rounded change": lambda frames: map(investing, frames.values()),
    "close": lambda frames: [frame[["Close"]] for frame in frames.values()],
    "close and volume": lambda frames: [frame[["Close", "Volume"]] for frame in frames.values()],
    "close and adjusted close": lambda frames: [yahoo(frame)[["Close", "Adj Close"]] for frame in frames.values()],
    "high, low and close": lambda frames: [frame[["High", "Low", "Close"]] for frame in frames.values()],
    "two header rows": lambda frames: [pd.concat(frames, axis=1)],
    "fields in the names": lambda frames: one_header(frames, FIELDS),
    "close and volume in the names": lambda frames: one_header(frames, ["Close", "Volume"]),
    "long": lambda frames: long_table(frames, ["Close"], country="Japan"),
    "long bars": lambda frames: long_table(frames, FIELDS),
    "long with a currency": lambda frames: long_table(frames, ["Close", "Volume"], country="Japan", currency="JPY"),
    "numbered rows": lambda frames: [closes(frames).assign(Obs=range(len(frames["banki"])))],
    "a rate": lambda frames: [closes(frames).pct_change().assign(RF=np.linspace(0.001, 0.002, len(frames["banki"])))],
}
KNOWN_WORDS = ["Adj Close", "Change %", *FIELDS, "Date", "Price", "industry", "country", "currency", "Obs", "RF"]
unknown_words = st.lists(
    st.text("qxzжщ的", min_size=5, max_size=8),
    min_size=len(KNOWN_WORDS),
    max_size=len(KNOWN_WORDS),
    unique=True,
)


@pytest.mark.parametrize("shape", SHAPES)
@settings(max_examples=3, phases=[Phase.generate])
@given(words=unknown_words, seed=st.integers(0, 10_000), is_daily=st.booleans(), night=st.sampled_from([0, 0.1, 1]))
def test_headers_in_no_known_language_are_read_the_same_or_asked_about(shape, words, seed, is_daily, night):
    dates = pd.bdate_range("2020-12-30", periods=90, name="Date") if is_daily else month_ends(40)
    frames = {name: bars(seed + at, dates, night) for at, name in enumerate(SECTORS)}
    texts = [table.to_csv() for table in SHAPES[shape](frames)]
    expected = read_panel([File(f"{name}.csv", text.encode()) for name, text in zip(SECTORS, texts, strict=False)])
    assert expected.industries == SECTORS
    for known, word in zip(KNOWN_WORDS, words, strict=True):
        texts = [text.replace(known, word) for text in texts]
    try:
        panel = read_panel([File(f"{name}.csv", text.encode()) for name, text in zip(SECTORS, texts, strict=False)])
    except Question:
        return
    assert (panel.countries, panel.industries) == (expected.countries, expected.industries)
    np.testing.assert_allclose(panel.values, expected.values)
