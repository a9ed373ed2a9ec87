"""What we know of Yahoo without asking it: its terms, sectors, markets and currency units."""

from dataclasses import dataclass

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
    "Basic Materials",
    "Communication Services",
    "Consumer Cyclical",
    "Consumer Defensive",
    "Energy",
    "Financial Services",
    "Healthcare",
    "Industrials",
    "Real Estate",
    "Technology",
    "Utilities",
)


@dataclass(frozen=True)
class Market:
    """A country's own currency, and Yahoo's codes for its main exchanges."""

    currency: str
    exchanges: tuple[str, ...]


#: By ISO code. Yahoo's own "region" adds regional and over-the-counter venues, which repeat the same companies.
MARKETS = {
    "ARE": Market("AED", ("DFM",)),
    "AUS": Market("AUD", ("ASX",)),
    "AUT": Market("EUR", ("VIE",)),
    "BEL": Market("EUR", ("BRU",)),
    "BRA": Market("BRL", ("SAO",)),
    "CAN": Market("CAD", ("TOR",)),
    "CHE": Market("CHF", ("EBS",)),
    "CHL": Market("CLP", ("SGO",)),
    "CHN": Market("CNY", ("SHH", "SHZ")),
    "COL": Market("COP", ("BVC",)),
    "CZE": Market("CZK", ("PRA",)),
    "DEU": Market("EUR", ("GER",)),
    "DNK": Market("DKK", ("CPH",)),
    "EGY": Market("EGP", ("CAI",)),
    "ESP": Market("EUR", ("MCE",)),
    "FIN": Market("EUR", ("HEL",)),
    "FRA": Market("EUR", ("PAR",)),
    "GBR": Market("GBP", ("LSE",)),
    "GRC": Market("EUR", ("ATH",)),
    "HKG": Market("HKD", ("HKG",)),
    "HUN": Market("HUF", ("BUD",)),
    "IDN": Market("IDR", ("JKT",)),
    "IND": Market("INR", ("NSI",)),
    "IRL": Market("EUR", ("ISE",)),
    "ISR": Market("ILS", ("TLV",)),
    "ITA": Market("EUR", ("MIL",)),
    "JPN": Market("JPY", ("JPX",)),
    "KOR": Market("KRW", ("KSC", "KOE")),
    "KWT": Market("KWD", ("KUW",)),
    "MEX": Market("MXN", ("MEX",)),
    "MYS": Market("MYR", ("KLS",)),
    "NLD": Market("EUR", ("AMS",)),
    "NOR": Market("NOK", ("OSL",)),
    "NZL": Market("NZD", ("NZE",)),
    "PHL": Market("PHP", ("PHS",)),
    "POL": Market("PLN", ("WSE",)),
    "PRT": Market("EUR", ("LIS",)),
    "QAT": Market("QAR", ("DOH",)),
    "SAU": Market("SAR", ("SAU",)),
    "SGP": Market("SGD", ("SES",)),
    "SWE": Market("SEK", ("STO",)),
    "THA": Market("THB", ("SET",)),
    "TUR": Market("TRY", ("IST",)),
    "TWN": Market("TWD", ("TAI", "TWO")),
    "USA": Market("USD", ("NYQ", "NMS")),
    "ZAF": Market("ZAR", ("JNB",)),
}

_SUBUNITS = {"GBp": ("GBP", 100), "ZAc": ("ZAR", 100), "ILA": ("ILS", 100), "KWF": ("KWD", 1000)}


def main_unit(currency: str) -> tuple[str, int]:
    """The ISO currency behind one of Yahoo's, and how many of Yahoo's make one: ``GBp`` gives ``("GBP", 100)``."""
    return _SUBUNITS.get(currency, (currency, 1))
