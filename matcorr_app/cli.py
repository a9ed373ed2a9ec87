"""The ``matcorr`` command.

The library takes a second or two to import, so that is put off until a command needs it. The dashboard's server then
starts at once, and the browser loads its own scripts meanwhile.
"""

import argparse
import atexit
import gc
import io
import os
import sys
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, nullcontext
from importlib import import_module

from matcorr_app.commands import BAD_INPUT, dashboard
from matcorr_app.commands.printer import Printer

INTERRUPTED = 130
_COMMANDS = ("inspect", "compare", "markets", "history", "world", "update", "download", "simulate")
_WITH_PICTURES = ("compare", "markets", "history", "world")


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a subcommand, or the dashboard when there is none, and return the exit code."""
    for stream in (sys.stdout, sys.stderr):
        # Windows pipes default to a code page that cannot hold every label.
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8")
    serving = argparse.ArgumentParser(prog="matcorr", add_help=False)
    dashboard.add_arguments(serving)
    args, others = serving.parse_known_args(arguments)
    try:
        return _run_command(arguments, others) if others else dashboard.run(args)
    except BrokenPipeError:
        # The reader, such as `head`, has seen enough. Keep the final flush from failing too.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except KeyboardInterrupt:
        return INTERRUPTED


def _writes_pictures(arguments: list[str]) -> bool:
    """A first look at the arguments, since their own parser needs the library."""
    parser = argparse.ArgumentParser(add_help=False)
    parser.add_argument("--out", nargs="?")
    parser.add_argument("command", nargs="?")
    args, _ = parser.parse_known_args(arguments)
    return args.out is not None and args.command in _WITH_PICTURES


def _run_command(arguments: Sequence[str] | None, others: list[str]) -> int:
    """``others`` are the arguments that are not the dashboard's."""
    # The printer's processes load Matplotlib while this one loads the library.
    with Printer() if _writes_pictures(others) else nullcontext() as printer:
        from matcorr_core.errors import InputError

        parser = _parser()
        if others[0].startswith("-") and others[0] != "--":
            # Alone, a mistyped flag is named as the fault. Otherwise its value would be taken for a command.
            parser.parse_args(others[:1])
        args = parser.parse_args(arguments)
        try:
            with _quietly():
                return _run_beside(printer, args) if printer else int(args.run(args))
        except InputError as error:
            print(f"matcorr: {error}", file=sys.stderr)
            return BAD_INPUT


def _run_beside(printer: Printer, args: argparse.Namespace) -> int:
    from threadpoolctl import threadpool_limits

    from matcorr_core.staging import require_writable_folder

    require_writable_folder(args.out)
    args.printer = printer
    # More threads for linear algebra would only fight the printer for its cores.
    with threadpool_limits(printer.spare_cores):
        return int(args.run(args))


@contextmanager
def _quietly() -> Iterator[None]:
    """Without matcorr's warnings, which are also notes that the commands print, or searches for garbage in modules."""
    from matcorr_core.errors import MatcorrWarning

    # Python's last search, through everything, would keep the user waiting for nothing.
    atexit.register(gc.freeze)
    gc.freeze()
    try:
        with warnings.catch_warnings(action="ignore", category=MatcorrWarning):
            yield
    finally:
        gc.unfreeze()


def _parser() -> argparse.ArgumentParser:
    from matcorr_core.version import VERSION

    parser = argparse.ArgumentParser(
        prog="matcorr",
        description="Do industries move together differently in one group of markets than in another? "
        "With no command, opens the dashboard.",
    )
    parser.add_argument("--version", action="version", version=f"matcorr {VERSION}")
    dashboard.add_arguments(parser)
    subparsers = parser.add_subparsers(title="commands", metavar="[COMMAND]")
    for name in _COMMANDS:
        import_module(f"matcorr_app.commands.{name}").register(subparsers)
    return parser
