"""The ``matcorr`` command."""

import argparse
import io
import os
import sys
import warnings
from collections.abc import Sequence

from matcorr_app.commands import compare, dashboard, download, history, inspect, markets, simulate, update, world
from matcorr_core.errors import InputError, MatcorrWarning
from matcorr_core.version import VERSION

BAD_INPUT, INTERRUPTED = 2, 130


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a subcommand, or the dashboard when there is none, and return the exit code."""
    for stream in (sys.stdout, sys.stderr):
        # Windows pipes default to a code page that cannot hold every label.
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8")
    args = _parser().parse_args(arguments)
    try:
        with warnings.catch_warnings():
            # Every such warning is also a note on its result, and the commands print those.
            warnings.simplefilter("ignore", MatcorrWarning)
            return int(args.run(args))
    except BrokenPipeError:
        # The reader, such as `head`, has seen enough. Keep the final flush from failing too.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except InputError as error:
        print(f"matcorr: {error}", file=sys.stderr)
        return BAD_INPUT
    except KeyboardInterrupt:
        return INTERRUPTED


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="matcorr",
        description="Do industries move together differently in one group of markets than in another? "
        "With no command, opens the dashboard.",
    )
    parser.add_argument("--version", action="version", version=f"matcorr {VERSION}")
    dashboard.add_arguments(parser)
    subparsers = parser.add_subparsers(title="commands", metavar="[COMMAND]")
    for command in (inspect, compare, markets, history, world, update, download, simulate):
        command.register(subparsers)
    return parser
