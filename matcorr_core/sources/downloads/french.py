"""The 30 US industries and the risk-free rate from Kenneth French's data library."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import TypeVar

from matcorr_core.errors import InputError
from matcorr_core.panel import Panel
from matcorr_core.panel.labels import in_words
from matcorr_core.readers import File, read_panel, read_risk_free
from matcorr_core.sources.downloads.connection import Connection, unzipped
from matcorr_core.sources.downloads.job import Job, Options, Service
from matcorr_core.sources.downloads.outcome import Download, Fault

T = TypeVar("T")

SERVICE = Service(
    name="French's data library",
    url="https://mba.tuck.dartmouth.edu/pages/faculty/ken.french/ftp",
    url_variable="MATCORR_FRENCH_URL",
    credit="Kenneth R. French's data library",
    terms="The data is copyright Kenneth R. French. Credit his data library when you use it.",
)
_COUNTRY = "United States"
_INDUSTRIES = "30_Industry_Portfolios_CSV.zip"
_FACTORS = "F-F_Research_Data_Factors_CSV.zip"


def download_french(*, excess: bool = True, options: Options | None = None) -> Download:
    """Monthly value-weighted returns of 30 US industries, less the risk-free rate when ``excess``.

    If only the rate fails to arrive, the total returns are kept, and the notes and failures say so.
    """
    job = Job(SERVICE, options)
    rate = _get(job, "The risk-free rate", _FACTORS, read_risk_free) if excess else None
    read = partial(read_panel, country=_COUNTRY, values="returns", unit="percent", risk_free=rate)
    panel = _get(job, "The 30 industries", _INDUSTRIES, read)
    if panel is None:
        raise job.error()
    kind = "total returns, with no risk-free rate subtracted" if rate is None else "excess returns"
    job.notes.append(f"These are {kind}. Stocks are weighted by market value.")
    return job.finish(replace(panel, industries=tuple(map(in_words, panel.industries))))


def download_risk_free(options: Options | None = None) -> Download:
    """The one-month Treasury bill's return, as a panel of one series."""
    job = Job(SERVICE, options)
    rate = _get(job, "The risk-free rate", _FACTORS, read_risk_free)
    if rate is None:
        raise job.error()
    job.notes.append("The rate is a decimal a month. To subtract it: --risk-free FILE --risk-free-unit decimal")
    return job.finish(Panel.from_array([[rate]], countries=[_COUNTRY], industries=["Risk-free rate"], dates=rate.index))


def _get(job: Job, item: str, name: str, read: Callable[[File], T]) -> T | None:
    def parse(content: bytes) -> T:
        try:
            return read(File(name.replace("_CSV.zip", ".csv"), unzipped(content)))
        except InputError as error:
            raise Fault(f"the file cannot be read ({error})") from error

    with Connection() as connection:
        return job.get(item, name, partial(connection.fetch, f"{job.url}/{name}"), parse)
