"""Made-up files in the layouts of Global Factor Data and French's library."""

import io
import json
import re
import zipfile
from functools import cache

import numpy as np
import pandas as pd

from matcorr_core.panel.sectors import FRENCH_30

MONTHS = pd.date_range("2004-01-31", "2010-12-31", freq="ME")
GICS = range(10, 65, 5)
#: The service lists Kuwait, but without sectors.
WITHOUT_SECTORS = "kwt"


def library_reply(path):
    if path == "availability.json":
        from pycountry import countries

        schemes = {country.alpha_3.lower(): ["gics", "ff49"] for country in countries}
        return 200, json.dumps({"industry": schemes | {WITHOUT_SECTORS: ["ff49"]}}).encode()
    asked = re.fullmatch(r"industry/\[([a-z]{3})\]_\[gics\]_\[monthly\]_\[(vw|vw_cap|ew)\]\.zip", path)
    if asked:
        return 200, _country_zip(*asked.groups())
    if path == "30_Industry_Portfolios_CSV.zip":
        return 200, zipped("30_Industry_Portfolios.csv", _french_industries())
    if path == "F-F_Research_Data_Factors_CSV.zip":
        return 200, zipped("F-F_Research_Data_Factors.CSV", _french_factors())
    return 404, b"<html>Not found</html>"


def zipped(name, text):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(name, text)
    return buffer.getvalue()


def sector_returns(code, weighting="vw"):
    """Sectors by months. Some countries lack a sector, or its first years, as small markets do."""
    rng = np.random.default_rng(list(f"{code}{weighting}".encode()))
    returns = (rng.normal(0, 0.05, len(MONTHS)) + rng.normal(0, 0.04, (len(GICS), len(MONTHS)))).round(6)
    if code != "usa":
        returns[rng.integers(len(GICS))] = np.nan
        returns[rng.integers(len(GICS)), :30] = np.nan
    return returns


def industry_percents():
    """Industries by months."""
    rng = np.random.default_rng(30)
    return (rng.normal(1, 4, len(MONTHS)) + rng.normal(0, 3, (30, len(MONTHS)))).round(2)


def rate_percents():
    return np.linspace(0.45, 0.01, len(MONTHS)).round(2)


@cache
def _country_zip(code, weighting):
    lines = ["gics,date,n,location,ret,freq,weighting", f"na,2005-01-31,12,{code},0.5,monthly,{weighting}"]
    for sector, returns in zip(GICS, sector_returns(code, weighting), strict=True):
        for position, (month, value) in enumerate(zip(MONTHS.strftime("%Y-%m-%d"), returns, strict=True)):
            # A missing return is either spelt out or has no row.
            if not np.isnan(value) or position % 2:
                lines.append(f"{sector},{month},25,{code},{'na' if np.isnan(value) else value},monthly,{weighting}")
    return zipped(f"[{code}]_[gics]_[monthly]_[{weighting}].csv", "\n".join(lines))


def _french_table(title, names, periods, columns):
    rows = [
        f"{period}," + ",".join(f"{value:8.2f}" for value in row)
        for period, row in zip(periods, columns.T, strict=False)
    ]
    return "\r\n".join([title, "," + ",".join(f"{name:5}" for name in names), *rows, "", ""])


def _french_industries():
    months, percents = MONTHS.strftime("%Y%m"), industry_percents()
    return (
        "Made-up returns of 30 industry portfolios.\r\n\r\nGaps would read -99.99 or -999.\r\n\r\n"
        + _french_table("  Average Value Weighted Returns -- Monthly", FRENCH_30, months, percents)
        + _french_table("  Average Equal Weighted Returns -- Monthly", FRENCH_30, months, -percents)
        + _french_table("  Average Value Weighted Returns -- Annual", FRENCH_30, range(2004, 2011), 3 * percents)
    )


def _french_factors():
    names, columns = ("Mkt-RF", "SMB", "HML", "RF"), np.vstack([industry_percents()[:3], rate_percents()])
    return (
        "Made-up factors, and a made-up Treasury bill.\r\n"
        + _french_table("", names, MONTHS.strftime("%Y%m"), columns)
        + _french_table(" Annual Factors: January-December ", names, range(2004, 2011), 12 * columns)
    )
