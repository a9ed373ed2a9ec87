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
from collections.abc import Sequence
from importlib import import_module

from matcorr_app.commands import BAD_INPUT, dashboard

INTERRUPTED = 130
_COMMANDS = ("inspect", "compare", "markets", "history", "world", "update", "download", "simulate")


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
        return _run_command(_parser().parse_args(arguments)) if others else dashboard.run(args)
    except BrokenPipeError:
        # The reader, such as `head`, has seen enough. Keep the final flush from failing too.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except KeyboardInterrupt:
        return INTERRUPTED


def _run_command(args: argparse.Namespace) -> int:
    from matcorr_core.errors import InputError, MatcorrWarning

    # Python's last search for garbage, through every module, would keep the user waiting for nothing.
    atexit.register(gc.freeze)
    try:
        with warnings.catch_warnings():
            # Every such warning is also a note on its result, and the commands print those.
            warnings.simplefilter("ignore", MatcorrWarning)
            return int(args.run(args))
    except InputError as error:
        print(f"matcorr: {error}", file=sys.stderr)
        return BAD_INPUT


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
