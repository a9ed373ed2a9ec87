"""What we know of Yahoo without asking it: its terms, sectors, exchanges and currency units."""

from matcorr_core.sources.downloads.job import Service

SERVICE = Service(
    name="Yahoo Finance",
    url="https://query2.finance.yahoo.com",
    url_variable="MATCORR_YAHOO_URL",
    credit="Yahoo Finance through yfinance; surviving stocks only, equally weighted",
    terms="Yahoo's data is meant for personal use, under Yahoo's terms. yfinance is not endorsed by Yahoo.",
)

PAGE_SIZE = 250

SECTORS = (
    *("Basic Materials", "Communication Services", "Consumer Cyclical", "Consumer Defensive", "Energy"),
    *("Financial Services", "Healthcare", "Industrials", "Real Estate", "Technology", "Utilities"),
)

#: Each country's main exchanges, by ISO code. Yahoo's own "region" adds regional and over-the-counter venues,
#: which repeat the same companies.
EXCHANGES = {
    code: tuple(exchanges)
    for code, *exchanges in map(
        str.split,
        (
            *("ARE DFM", "AUS ASX", "AUT VIE", "BEL BRU", "BRA SAO", "CAN TOR", "CHE EBS", "CHL SGO", "CHN SHH SHZ"),
            *("COL BVC", "CZE PRA", "DEU GER", "DNK CPH", "EGY CAI", "ESP MCE", "FIN HEL", "FRA PAR", "GBR LSE"),
            *("GRC ATH", "HKG HKG", "HUN BUD", "IDN JKT", "IND NSI", "IRL ISE", "ISR TLV", "ITA MIL", "JPN JPX"),
            *("KOR KSC KOE", "KWT KUW", "MEX MEX", "MYS KLS", "NLD AMS", "NOR OSL", "NZL NZE", "PHL PHS", "POL WSE"),
            *("PRT LIS", "QAT DOH", "SAU SAU", "SGP SES", "SWE STO", "THA SET", "TUR IST", "TWN TAI TWO"),
            *("USA NYQ NMS", "ZAF JNB"),
        ),
    )
}

_SUBUNITS = {"GBp": ("GBP", 100), "ZAc": ("ZAR", 100), "ILA": ("ILS", 100), "KWF": ("KWD", 1000)}


def main_unit(currency: str) -> tuple[str, int]:
    """The ISO currency behind one of Yahoo's, and how many of Yahoo's make one: ``GBp`` gives ``("GBP", 100)``."""
    return _SUBUNITS.get(currency, (currency, 1))
