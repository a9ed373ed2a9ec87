"""The one way for a command to take "files or a study"."""

import argparse
from collections.abc import Sequence
from pathlib import Path

from matcorr_app.commands.reading import questions_as_flags, reading_flags_given, reading_options
from matcorr_core.errors import InputError
from matcorr_core.studies.format import is_study_name, study_at
from matcorr_core.studies.study import Study
from matcorr_core.text import listing


def load_study(args: argparse.Namespace) -> Study:
    """The saved study that FILE names, or a new one of the data in the files."""
    path = study_among(args.files)
    if path is None:
        with questions_as_flags():
            return Study.read(args.files, reading_options(args))
    flags = reading_flags_given(args)
    if flags:
        raise InputError(
            f"{path.name} is a study, whose data has been read already, so {listing(flags)} would do nothing. "
            "Leave that out, or give the original files."
        )
    return study_at(path)


def study_among(files: Sequence[str]) -> Path | None:
    """The study, if ``files`` is one. A study beside other files is refused."""
    studies = [Path(name) for name in files if is_study_name(name)]
    if studies and len(files) > 1:
        raise InputError(
            f"{studies[0].name} is a study, which holds all its data. Give it on its own, or add the other files "
            "to it with matcorr update."
        )
    return studies[0] if studies else None


def input_files(args: argparse.Namespace) -> list[Path]:
    """Every file that a command reads, which its output must not replace."""
    named = [*args.files, *(getattr(args, flag, None) for flag in ("study", "risk_free", "label_table", "holdings"))]
    return [Path(name) for name in named if name]
