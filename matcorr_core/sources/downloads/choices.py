"""What the user can ask for, checked before any request is made."""

from collections.abc import Collection, Iterable

from matcorr_core.errors import InputError
from matcorr_core.panel.countries import country_code
from matcorr_core.sources.downloads.cache import start_of_month
from matcorr_core.text import listing

#: Yahoo's exchange rates begin in December 2003, and few emerging markets have whole sectors much before.
DEFAULT_FIRST_YEAR = 2005
EARLIEST_YEAR = 1926
DEFAULT_PER_SECTOR, MOST_PER_SECTOR = 3, 25
#: Global Factor Data's weightings: our name, then its own and how stocks are weighted under it.
WEIGHTINGS = {
    "value": ("vw", "by market value"),
    "capped": ("vw_cap", "by capped market value"),
    "equal": ("ew", "equally"),
}


def country_codes(countries: Iterable[str], offered: Collection[str] | None = None) -> list[str]:
    """The ISO code of each country once, refusing names that are unknown or not among ``offered``."""
    codes = {country: country_code(country) for country in countries}
    if not codes:
        raise InputError("No country is chosen. Choose at least one.")
    if unknown := [country for country, code in codes.items() if code is None]:
        raise InputError(f"There is no country called {listing(unknown)}. Use an English name or an ISO code.")
    if absent := [country for country, code in codes.items() if offered and code not in offered]:
        raise InputError(
            f"No stock exchange is known for {listing(absent)}. Leave it out, or supply a table of tickers."
        )
    return list(dict.fromkeys(filter(None, codes.values())))


def require_year(first_year: int) -> None:
    latest = start_of_month().year
    if not EARLIEST_YEAR <= first_year <= latest:
        raise InputError(f"The first year cannot be {first_year}. Choose one from {EARLIEST_YEAR} to {latest}.")
