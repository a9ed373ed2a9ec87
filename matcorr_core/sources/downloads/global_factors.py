"""Sector returns of developed and emerging markets from Global Factor Data."""

import io
import json
from collections.abc import Sequence
from functools import partial
from urllib.parse import quote

import pandas as pd

from matcorr_core.errors import InputError
from matcorr_core.panel.countries import GROUPINGS, country_name
from matcorr_core.panel.sectors import GICS_SECTORS
from matcorr_core.sources.downloads.choices import DEFAULT_FIRST_YEAR, WEIGHTINGS, country_codes, require_year
from matcorr_core.sources.downloads.connection import Connection, unzipped
from matcorr_core.sources.downloads.job import Job, Options, Service
from matcorr_core.sources.downloads.outcome import BadReply, Download, Failure, Fault
from matcorr_core.text import listing

SERVICE = Service(
    name="Global Factor Data",
    url="https://jkpfactors-data.s3.amazonaws.com/public",
    url_variable="MATCORR_GLOBAL_FACTORS_URL",
    credit="Global Factor Data (Jensen, Kelly and Pedersen, 2023), CC BY-NC 4.0: non-commercial use only",
    terms="Global Factor Data is by Jensen, Kelly and Pedersen, “Is There a Replication Crisis in Finance?”, Journal "
    "of Finance, 2023. Its licence, CC BY-NC 4.0, asks for this credit and allows non-commercial use only.",
)
MARKETS = tuple(" ".join(GROUPINGS["today"].values()).split())
_LIST = "availability.json"


def download_global_factors(
    countries: Sequence[str] | None = None,
    *,
    weighting: str = "value",
    first_year: int = DEFAULT_FIRST_YEAR,
    options: Options | None = None,
) -> Download:
    """Monthly excess returns in US dollars of the 11 GICS sectors, by default in all of `MARKETS` that have any."""
    codes = country_codes(MARKETS if countries is None else countries)
    require_year(first_year)
    if weighting not in WEIGHTINGS:
        raise InputError(f"There is no weighting called {weighting!r}. Choose from {', '.join(WEIGHTINGS)}.")
    scheme, weighted = WEIGHTINGS[weighting]
    job = Job(SERVICE, options)
    tables, absent = _fetch_countries(job, codes, scheme, first_year)
    job.notes.append(
        "Returns are in US dollars and already in excess of the risk-free rate, with stocks weighted "
        f"{weighted}. A sector has no return in a month with fewer than 10 stocks."
    )
    reason = f"the service has no sector returns from {first_year} on"
    # Small markets lack sectors for good. That is a failure only for someone who asked for them by name.
    if countries or not tables:
        job.failures += [Failure(country, reason) for country in absent]
    elif absent:
        job.notes.append(f"For {listing(absent, 12)}, {reason}.")
    if not tables:
        raise job.error()
    return job.finish_rows(tables, values="returns", unit="decimal")


def _fetch_countries(job: Job, codes: list[str], scheme: str, first_year: int) -> tuple[list[pd.DataFrame], list[str]]:
    """A table for each country that arrived, and the countries for which the service has nothing."""
    tables, absent = [], []
    with Connection() as connection:
        offered = job.get(
            "The list of countries", _LIST, partial(connection.fetch, f"{job.url}/{_LIST}"), _gics_countries
        )
        # The list only saves requests. Without it, each country's own request says what is wrong.
        job.failures.clear()
        for code in job.steps(codes):
            country = country_name(code)
            if offered is not None and code not in offered:
                absent.append(country)
                continue
            path = "industry/" + quote(f"[{code.lower()}]_[gics]_[monthly]_[{scheme}].zip")
            table = job.get(country, path, partial(connection.fetch, f"{job.url}/{path}"), _sector_returns)
            if table is None:
                continue
            table = table[table["date"].dt.year >= first_year]
            if table.empty:
                absent.append(country)
            else:
                tables.append(table.assign(country=country))
    return tables, absent


def _gics_countries(content: bytes) -> set[str]:
    try:
        return {code.upper() for code, schemes in json.loads(content)["industry"].items() if "gics" in schemes}
    except (ValueError, KeyError, TypeError, AttributeError) as error:
        raise BadReply("the list cannot be read") from error


def _sector_returns(content: bytes) -> pd.DataFrame:
    """One country's zip as rows of date, industry and return."""
    text = io.BytesIO(unzipped(content))
    try:
        table = pd.read_csv(
            text, usecols=["gics", "date", "ret"], na_values=["na"], dtype={"gics": float, "ret": float}
        )
        table = table.dropna().sort_values(["gics", "date"])
        dates = pd.to_datetime(table["date"], format="ISO8601") + pd.offsets.MonthEnd(0)
    except ValueError as error:
        raise Fault("its file no longer has a sector, a date and a return in each row") from error
    sectors = [GICS_SECTORS.get(int(code), f"Sector {code:g}") for code in table["gics"]]
    return pd.DataFrame({"date": dates, "industry": sectors, "return": table["ret"]})
