import msgspec
import pytest

from matcorr_core.errors import InputError
from matcorr_core.readers import File
from matcorr_core.sources.downloads.choices import TICKERS_TEMPLATE, read_tickers
from matcorr_core.sources.downloads.request import Request, fetch
from tests.sources.downloads.yahoo_replies import FIRST_YEAR


def read(text):
    return read_tickers(File("mine.csv", text.encode()))


def test_the_template_reads():
    assert read(TICKERS_TEMPLATE)[0] == {"ticker": "SAP.DE", "country": "Germany", "industry": "Technology"}


def test_a_table_in_the_users_words_keeps_its_labels_and_groups():
    stocks = read("Sector;Symbol;Country;Group\n=Öl;xom;USA;West\n=Öl;7203.t;Japan;East\n")
    saved = msgspec.json.encode(Request("yahoo-tickers", {"stocks": stocks, "first_year": FIRST_YEAR}))
    panel = fetch(msgspec.json.decode(saved, type=Request)).panel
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


@pytest.mark.parametrize(
    ("source", "arguments", "message"),
    [
        ("bloomberg", {}, "no download called bloomberg"),
        ("yahoo", {}, "damaged.*countries"),
        ("global-factors", {"first_year": "soon"}, "damaged.*first_year"),
        ("global-factors", {"weighting": "heavy"}, "no weighting called"),
        ("yahoo-tickers", {"stocks": []}, "has 0 rows"),
        ("yahoo-tickers", {"stocks": [{"ticker": "XOM"}]}, "has no country"),
    ],
)
def test_a_faulty_request_is_refused_before_anything_is_sent(server, source, arguments, message):
    with pytest.raises(InputError, match=message):
        fetch(Request(source, arguments))
    assert server.requests == []


def test_a_request_cannot_say_where_it_goes(server):
    assert fetch(Request("french", {"options": {"base_url": f"{server.url}/other"}})).failures == ()
    assert server.count("/other") == 0
