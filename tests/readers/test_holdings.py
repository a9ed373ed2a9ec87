import io
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pytest

from matcorr_core import InputError, Panel
from matcorr_core.portfolio.world.matching import match_holdings
from matcorr_core.readers.formats.files import File
from matcorr_core.readers.holdings import holdings_template, read_holdings

PANEL = Panel.from_array(
    np.ones((3, 3, 2)), countries=["Japan", "United States", "Germany"], industries=["Energy", "Health Care", "Retail"]
)
ONE_COUNTRY = PANEL.select(countries=["Japan"])
WEIGHTS = np.array([[0.5, 0, 0], [0, 0.3, 0.2], [0, 0, 0]])


def matched(source, panel=PANEL):
    if isinstance(source, str):
        source = File("held.csv", source.encode())
    return match_holdings(read_holdings(source, panel), panel)


@pytest.mark.parametrize(
    ("text", "capital"),
    [
        ("country,industry,weight\nJapan,Energy,0.5\nUnited States,Health Care,0.3\nUnited States,Retail,0.2", None),
        ("Japan\tEnergy\t50%\nUSA\thealth care\t30%\nUS\tRtail\t20%\n", None),
        ("Energy,Japan,50\nHealthcare,United States,30\nRetail,United States,20", None),
        ("My fund\n\nLand;Branche;Gewicht\nJP;Energy;50,0\nUS;Health Care;30,0\nUS;Retail;20,0\nSumme;;100,0", None),
        (
            'Country,Sector,Shares,Value\nJapan,Energy,7,"$5,000"\nUSA,Health Care,8,"$3,000"\nUSA,Retail,9,"$2,000"',
            1e4,
        ),
        ("Japan\tEnergy\t5,000\nUSA\tHealth Care\t3,000\nUSA\tRetail\t2,000", 1e4),
        ("Japan\tEnergy\t0,500\nUSA\tHealth Care\t0,300\nUSA\tRetail\t0,200\n", None),
        ("Japan\tEnergy\t50.000\nUSA\tHealth Care\t30.000\nUSA\tRetail\t20.000\n", None),
        ("Country,Sector,Weight\nJapan,Energy,50\nUSA,Health Care,30\n,Retail,20\nUSA Total,,50", None),
        ("Ticker,Country,Sector,Value\nA,Japan,Energy,2\nB,Japan,Energy,3\nC,USA,Health Care,3\nD,USA,Retail,2", 10),
        ("Name,Weight\nJapan | Energy,50\nUnited States | Health Care,30\nUnited States | Retail,20", None),
        (",Energy,Health Care,Retail,Total\nJapan,50,,,50\nUSA,-,30,20,50\nTotal,50,30,20,100", None),
        ("Sector\tJapan\tUSA\nEnergy\t500\t0\nHealth Care\t0\t300\nRetail\t0\t200", 1000),
        ("Group,Country,Energy,Health Care,Retail\nAsia,Japan,0.5,,\nWest,USA,,0.3,0.2", None),
        ("Japan Energy 50%\nUnited States Health Care 30%\nUnited States Retail 20%", None),
        ("Ticker,Country,Sector,Value\nA,Japan,Energy,5\nB,USA,Health Care,3\nC,USA,Retail,2\nTotal,,,10", 10),
        ("Retail,Health Care,Energy,Country\n,,50,Japan\n20,30,,USA", None),
        ("Where,What,How much\nJapan,Energy,50\nUSA,Health Care,30\nUSA,Retail,20", None),
    ],
)
def test_every_layout_and_unit_gives_the_same_weights(text, capital):
    found = matched(text)
    assert found.weights == pytest.approx(WEIGHTS)
    assert (found.capital, len(found.unmatched)) == (capital, 0)
    assert not any("scaled" in note for note in found.notes)


def test_frames_series_and_mappings_are_read_exactly():
    weights = np.random.default_rng(0).dirichlet(np.ones(9)).reshape(3, 3)
    grid = pd.DataFrame(weights, PANEL.countries, PANEL.industries)
    long = grid.stack()
    for source in (grid, grid.T, grid[::-1], long, long.reset_index(), long.to_dict(), grid.to_dict("index")):
        assert matched(source).weights == pytest.approx(weights, abs=1e-15)


def test_a_workbook_is_searched_for_the_sheet_with_holdings():
    book = openpyxl.Workbook()
    book.active.append(["Notes on the fund"])
    sheet = book.create_sheet("June")
    for row in (["Country", "Industry", "Weight %"], ["Japan", "Energy", 0.5], ["USA", "Retail", 0.5]):
        sheet.append(row)
    book.save(saved := io.BytesIO())
    found = matched(File("fund.xlsx", saved.getvalue()))
    assert found.weights[:2].tolist() == [[0.5, 0, 0], [0, 0, 0.5]]
    assert found.notes == (
        "The holdings were read from the sheet June.",
        "In the holdings, these were read: USA as United States.",
    )


@pytest.mark.parametrize(
    "text",
    [
        "Energy,60\nRetail,40",
        "Japan Energy 60%\nJapan Retail 40%",
        "Energy\tRetail\n60%\t40%",
        "Sector,Japan\nEnergy,6\nRetail,4",
    ],
)
def test_one_country_needs_no_country(text):
    assert matched(text, ONE_COUNTRY).weights.tolist() == [[pytest.approx(0.6), 0, pytest.approx(0.4)]]


def test_labels_that_look_like_numbers_or_totals_are_labels():
    panel = Panel.from_array(np.ones((2, 3, 2)), countries=["Japan", "Peru"], industries=["10", "15", "Total Market"])
    grid = pd.DataFrame([[0.1, 0.2, 0.3], [0.4, 0, 0]], panel.countries, panel.industries)
    for source in (
        grid,
        grid.T,
        grid.stack(),
        "country,gics,weight\nJapan,10,1\nJapan,15,2\nJapan,Total Market,3\nPeru,10,4",
    ):
        assert matched(source, panel).weights == pytest.approx(grid.to_numpy())


@pytest.mark.parametrize(
    "text",
    [
        "Country,Sector,Weight\nJapan,Energy,70\nPeru,Energy,20\nJapan,Gold,10",
        ",Gold,Energy\nJapan,10,70\nPeru,,20",
    ],
)
def test_what_does_not_match_is_listed_with_its_share(text):
    found = matched(text)
    assert found.weights[0, 0] == 1
    assert sorted(found.unmatched.to_numpy().tolist()) == [
        ["Japan", "Gold", pytest.approx(0.1), "The data has no industry called Gold"],
        ["Peru", "Energy", pytest.approx(0.2), "The data has no country called Peru"],
    ]


def test_a_short_position_and_a_wrong_total_are_kept_and_said():
    found = matched("Japan,Energy,100\nUSA,Retail,(20)")
    assert (found.weights[0, 0], found.weights[1, 2]) == pytest.approx((1.25, -0.25))
    assert "The holdings add up to 80.00%, and were scaled to 100%." in found.notes


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "is empty"),
        ("hello", "no amounts beside the data's industries"),
        ("Country,Sector,Weight\nJapan,Energy,5\nUSA,Retail,abc", 'line 3, column 3: "abc" is not a number'),
        ("Japan,Energy,abc\nUSA,Retail,5\nUSA,Energy,5", 'line 1, column 3: "abc" is not a number'),
        ("Japan,Energy,50%\nUSA,Retail,0.5", '"0.5" has no percent sign'),
        ("Country,Sector,Old,New\nJapan,Energy,1,2", "several columns of numbers: Old and New. Head the one to use"),
        ("Country,Sector,Weight\nPeru,Energy,1", "no country called Peru"),
        ("Japan,Energy,5\nUSA,Retail,-5", "add up to 0"),
        ("Japan,Energy,0", "holds no amounts"),
    ],
)
def test_bad_holdings_are_refused_with_the_cause(text, message):
    with pytest.raises(InputError, match=message):
        matched(text)


def test_the_template_reads_back_once_it_is_filled_in():
    template = holdings_template(PANEL)
    with pytest.raises(InputError, match="no amounts"):
        matched(template.to_csv(index=False))
    template.loc[[0, 4, 5], "Weight"] = ["50", "30", "20"]
    assert matched(template.to_csv(index=False)).weights == pytest.approx(WEIGHTS)


def test_a_zip_of_two_portfolios_is_refused_and_of_one_is_read():
    def zipped(*names):
        buffer = io.BytesIO()
        with zipfile.ZipFile(buffer, "w") as archive:
            for name in names:
                archive.writestr(name, "country,industry,weight\nJapan,Energy,1\n")
        return File("held.zip", buffer.getvalue())

    assert len(read_holdings(zipped("june.csv"), PANEL).positions) == 1
    with pytest.raises(InputError, match="there are 2: .*june.csv and .*july.csv"):
        read_holdings(zipped("june.csv", "july.csv"), PANEL)
