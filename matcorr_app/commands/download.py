"""``matcorr download``: fetch a source into a file that the other commands read."""

import argparse
import io
import os
import sys
from pathlib import Path

import pandas as pd

from matcorr_core.errors import InputError
from matcorr_core.sources.downloads.choices import DEFAULT_FIRST_YEAR, DEFAULT_PER_SECTOR, WEIGHTINGS, read_tickers
from matcorr_core.sources.downloads.job import Options
from matcorr_core.sources.downloads.outcome import Download, DownloadError, Failure, by_reason
from matcorr_core.sources.downloads.request import Request, fetch, service_of
from matcorr_core.sources.examples import us_industries
from matcorr_core.staging import require_replaceable, write_file

_FORMATS = (".csv", ".xlsx", ".parquet")
_PROGRESS_WIDTH = 79


def register(subparsers: argparse._SubParsersAction) -> None:
    """Add the command, with one subcommand a source."""
    parser = subparsers.add_parser("download", help="download real returns into a file")
    sources = parser.add_subparsers(title="sources", metavar="SOURCE", required=True)

    def source(name: str, summary: str) -> argparse.ArgumentParser:
        one = sources.add_parser(name, help=summary, description=f"Write {summary} to a file.")
        one.add_argument("--out", required=True, type=Path, metavar="FILE", help=f"ending in {', '.join(_FORMATS)}")
        one.set_defaults(run=run, source=name, cache="resume", base_url=None, tickers=None)
        return one

    factors = source("global-factors", "sector returns of developed and emerging markets")
    factors.add_argument("--countries", nargs="+", metavar="NAME", help="names or ISO codes (default: all)")
    factors.add_argument("--weighting", choices=WEIGHTINGS, default="value", help="of stocks (%(default)s)")

    yahoo = source("yahoo", "sector portfolios built from Yahoo's stock prices")
    stocks = yahoo.add_mutually_exclusive_group(required=True)
    stocks.add_argument("--countries", nargs="+", metavar="NAME", help="take these countries' largest stocks")
    stocks.add_argument("--tickers", type=Path, metavar="TABLE", help="a file with ticker, country and industry")
    yahoo.add_argument(
        "--per-sector", type=int, default=DEFAULT_PER_SECTOR, metavar="N", help="with --countries (%(default)s)"
    )

    french = source("french", "30 US industries from French's library")
    french.add_argument("--total", action="store_true", help="do not subtract the risk-free rate")
    rate = source("risk-free", "the US risk-free rate from French's library")
    source("example", "12 US industries that need no network")

    for one in (factors, yahoo):
        one.add_argument("--first-year", type=int, default=DEFAULT_FIRST_YEAR, metavar="YEAR", help="(%(default)s)")
    for one in (factors, yahoo, french, rate):
        _add_connection_arguments(one)
    sources.add_parser("check", help="test whether each service works from here").set_defaults(run=run_check)


def run(args: argparse.Namespace) -> int:
    """Write what arrived, and list on standard error what did not."""
    inputs = [args.tickers] if args.tickers else []
    _require_writable(args.out)
    require_replaceable(args.out, inputs)
    try:
        result = _download(args)
    except DownloadError as error:
        example = "For real data that needs no network, run: matcorr download example --out FILE"
        raise InputError(f"{error} {_offer_of_copies(error.failures)}{example}") from error
    finally:
        _show_progress(1, "")
    panel = result.panel
    write_file(args.out, _content(panel.to_frame(), args.out.suffix), inputs=inputs)
    print(f"Wrote {args.out}: {panel.describe()}", f"Source: {panel.source}", *panel.notes, sep="\n")
    if result.failures:
        advice = f"{_offer_of_copies(result.failures)}Run the same command again to fetch only what is missing."
        print("Missing from the file:", *by_reason(result.failures, sys.maxsize), advice, sep="\n  ", file=sys.stderr)
    return 0


def run_check(args: argparse.Namespace) -> int:
    """Print one line a service, and return 1 unless all work."""
    from matcorr_core.sources.downloads.check import check_services

    all_work = True
    for finding in check_services():
        print(f"{'ok' if finding.works else 'FAILED':<6} {finding.service}: {finding.detail}", flush=True)
        all_work &= finding.works
    return 0 if all_work else 1


def _add_connection_arguments(parser: argparse.ArgumentParser) -> None:
    cache = parser.add_mutually_exclusive_group()
    for mode, meaning in (("refresh", "ignore saved copies"), ("offline", "use only saved copies, however old")):
        cache.add_argument(f"--{mode}", dest="cache", action="store_const", const=mode, help=meaning)
    parser.add_argument("--base-url", metavar="URL", help="a mirror to ask instead of the service")


def _download(args: argparse.Namespace) -> Download:
    if args.source == "example":
        return Download(us_industries(), ())
    request = _request(args)
    print(service_of(request).terms, flush=True)
    return fetch(request, Options(args.cache, args.base_url, _show_progress))


def _request(args: argparse.Namespace) -> Request:
    if args.tickers:
        return Request("yahoo-tickers", {"stocks": read_tickers(args.tickers), "first_year": args.first_year})
    if args.source == "french":
        return Request("french", {"excess": not args.total})
    flags = ("countries", "weighting", "per_sector", "first_year")
    return Request(args.source, {flag: getattr(args, flag) for flag in flags if flag in args})


def _show_progress(share: float, step: str) -> None:
    """One line that rewrites itself in a terminal. A log gets none."""
    if sys.stderr.isatty():
        line = f"{share:4.0%} {step}" if step else ""
        print(f"\r{line:<{_PROGRESS_WIDTH}.{_PROGRESS_WIDTH}}", end="\r", file=sys.stderr, flush=True)


def _offer_of_copies(failures: tuple[Failure, ...]) -> str:
    saved = any(failure.has_saved_copy for failure in failures)
    return "Add --offline to use the copies that an earlier download saved. " if saved else ""


def _require_writable(path: Path) -> None:
    if path.suffix.lower() not in _FORMATS:
        raise InputError(f"Cannot write {path}: that format is not offered. End the name in {', '.join(_FORMATS)}.")
    if not (path.parent.is_dir() and os.access(path.parent, os.W_OK)):
        raise InputError(f"Cannot write {path}: its folder is missing or read-only. Choose another --out.")


def _content(frame: pd.DataFrame, suffix: str) -> bytes:
    from matcorr_core.export.csv_file import csv_text

    buffer = io.BytesIO()
    match suffix.lower():
        case ".csv":
            buffer.write(csv_text(frame).encode("utf-8-sig"))
        case ".xlsx":
            as_text = {"options": {"strings_to_formulas": False, "strings_to_urls": False}}
            dated = frame.assign(date=frame["date"].dt.date)
            dated.to_excel(buffer, index=False, engine="xlsxwriter", engine_kwargs=as_text, freeze_panes=(1, 0))
        case _:
            frame.to_parquet(buffer, index=False)
    return buffer.getvalue()
