"""The ``matcorr`` command."""

import argparse
import importlib
import io
import os
import pkgutil
import sys
import warnings
from collections.abc import Sequence

from matcorr_app import commands
from matcorr_app.commands import dashboard
from matcorr_core.errors import InputError, MatcorrWarning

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
    dashboard.add_arguments(parser)
    subparsers = parser.add_subparsers(title="commands", metavar="[COMMAND]")
    for module in pkgutil.iter_modules(commands.__path__, f"{commands.__name__}."):
        if register := getattr(importlib.import_module(module.name), "register", None):
            register(subparsers)
    return parser
