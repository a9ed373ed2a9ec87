import pytest

from matcorr_core.errors import InputError
from matcorr_core.readers import File
from matcorr_core.sources.downloads.yahoo.portfolios import download_tickers
from matcorr_core.sources.downloads.yahoo.tickers import TEMPLATE, read_tickers
from tests.sources.downloads.yahoo_replies import FIRST_YEAR


def read(text):
    return read_tickers(File("mine.csv", text.encode()))


def test_the_template_reads():
    assert read(TEMPLATE).iloc[0].tolist() == ["SAP.DE", "Germany", "Technology"]


def test_a_table_in_the_users_words_keeps_its_labels_and_groups():
    stocks = read("Sector;Symbol;Country;Group\n=Öl;xom;USA;West\n=Öl;7203.t;Japan;East\n")
    panel = download_tickers(stocks, first_year=FIRST_YEAR).panel
    assert panel.industries == ("=Öl",)
    assert {group: len(members) for group, members in panel.groups.items()} == {"West": 1, "East": 1}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("ticker,country\nXOM,USA\n", "no header row with ticker, country and industry"),
        ("ticker,country,industry\n", "has 0 rows"),
        ("ticker,country,industry\nXOM,USA,Oil\nCVX,,Oil\n", "no country in row 3"),
        ("ticker,country,industry\nXOM,USA,Oil\nxom,USA,Gas\n", "lists XOM more than once"),
    ],
)
def test_a_faulty_table_is_refused(text, message):
    with pytest.raises(InputError, match=message):
        read(text)
