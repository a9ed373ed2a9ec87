"""A download described in plain values, so that a form, a command and a saved study can all ask for it."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, NotRequired, Required, TypedDict

import msgspec

from matcorr_core.errors import InputError
from matcorr_core.sources.downloads.job import Options, Service
from matcorr_core.sources.downloads.outcome import Download


@dataclass(frozen=True)
class Request:
    """A source and its arguments. Saved studies hold both by name, and neither ever holds an address or a path."""

    source: str
    arguments: dict[str, Any] = field(default_factory=dict)


class _GlobalFactors(TypedDict, total=False):
    countries: list[str] | None
    weighting: str
    first_year: int


class _LargestStocks(TypedDict, total=False):
    countries: Required[list[str]]
    per_sector: int
    first_year: int


class _OwnStocks(TypedDict):
    stocks: list[dict[str, str]]
    first_year: NotRequired[int]


class _French(TypedDict, total=False):
    excess: bool


class _NoArguments(TypedDict):
    pass


@dataclass(frozen=True)
class _Source:
    service: Service
    arguments: type
    download: Callable[..., Download]


def fetch(request: Request, options: Options | None = None) -> Download:
    """Run the download. The request may come from a file, so nothing in it is trusted."""
    source = _source(request.source)
    try:
        arguments: dict[str, Any] = msgspec.convert(request.arguments, source.arguments)
    except msgspec.ValidationError as error:
        raise InputError(
            f"The request to {source.service.name} is damaged ({error}). Download the data afresh."
        ) from error
    return source.download(**arguments, options=options)


def service_of(request: Request) -> Service:
    """Whom the request goes to, with the terms to show before it does."""
    return _source(request.source).service


def _source(name: str) -> _Source:
    # These bring an HTTP client with them, which a command that downloads nothing should not pay for.
    from matcorr_core.sources.downloads import french, global_factors
    from matcorr_core.sources.downloads.yahoo import portfolios, service

    sources = {
        "global-factors": _Source(global_factors.SERVICE, _GlobalFactors, global_factors.download_global_factors),
        "yahoo": _Source(service.SERVICE, _LargestStocks, portfolios.download_yahoo),
        "yahoo-tickers": _Source(service.SERVICE, _OwnStocks, portfolios.download_tickers),
        "french": _Source(french.SERVICE, _French, french.download_french),
        "risk-free": _Source(french.SERVICE, _NoArguments, french.download_risk_free),
    }
    if name not in sources:
        raise InputError(f"There is no download called {name}. Update matcorr, or download the data afresh.")
    return sources[name]
