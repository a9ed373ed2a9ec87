"""The files and reading flags that every command with a FILE shares."""

import argparse

from matcorr_core.panel import Panel
from matcorr_core.readers import read_panel


def add_reading_arguments(parser: argparse.ArgumentParser) -> None:
    """Add the FILE... positional and a flag for every guess that can be overridden."""
    parser.add_argument("files", nargs="+", metavar="FILE", help="CSV, text, Excel, Parquet or zip files")


def load_panel(args: argparse.Namespace) -> Panel:
    """The panel in the files named on the command line."""
    return read_panel(args.files)
