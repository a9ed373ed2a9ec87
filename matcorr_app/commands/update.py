"""``matcorr update``: add newer data to a study, and say what changed."""

import argparse
import sys
from pathlib import Path
from typing import Any

from matcorr_app.commands.loading import input_files
from matcorr_app.commands.output import print_json, print_text, progress_bar
from matcorr_app.commands.reading import add_reading_arguments, questions_as_flags, reading_flags_given, reading_options
from matcorr_core.errors import InputError
from matcorr_core.sources.downloads.job import Options
from matcorr_core.sources.downloads.request import service_of
from matcorr_core.staging import require_replaceable, write_file
from matcorr_core.studies.format import EXTENSION, is_study_name, study_at, study_bytes
from matcorr_core.studies.newer_data import update_from_download, update_from_files
from matcorr_core.studies.study import Study
from matcorr_core.studies.update import Update, changes_since_update
from matcorr_core.text import count, listing

_REVISIONS_SHOWN = 10


def register(subparsers: argparse._SubParsersAction) -> None:
    """Add the command."""
    parser = subparsers.add_parser(
        "update",
        help="add new periods, countries or industries to a study",
        description="Add the data in FILE to STUDY, keeping every choice, and say what changed. FILE is read as the "
        "study's first files were. With no FILE, a downloaded study is downloaded again.",
    )
    add = parser.add_argument
    add("study", type=Path, metavar="STUDY", help=f"a saved study (.{EXTENSION}), which is left as it is")
    add("--out", required=True, type=Path, metavar="NEW_STUDY", help=f"the file to write, ending in .{EXTENSION}")
    add("--json", action="store_true", help="print one JSON object instead of text")
    add("--detect", action="store_true", help="set the study's reading answers aside, for a file of another kind")
    revisions = parser.add_mutually_exclusive_group().add_argument
    revisions("--accept-revisions", action="store_true", help="take values that differ from those stored")
    revisions("--keep-stored", action="store_true", help="add only what the study lacks")
    add_reading_arguments(parser, files="*")
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> int:
    """Write the new study, unless a revision lacks consent, and print what changed."""
    if not is_study_name(args.out.name):
        raise InputError(f"Cannot write {args.out}: other commands know a study by its name. End it in .{EXTENSION}.")
    require_replaceable(args.out, input_files(args))
    update = _update(study_at(args.study), args)
    if len(update.revisions.frame) and not (args.accept_revisions or args.keep_stored):
        raise InputError(_request_for_consent(update))
    study, notices = update.applied(accept_revisions=args.accept_revisions)
    write_file(args.out, study_bytes(study), inputs=input_files(args))
    print(f"Wrote {args.out}: {study.panel.describe()}", file=sys.stderr)

    changes = changes_since_update(study) if update.has_effect(args.accept_revisions) else None
    notes = [*notices, *update.newer.notes]
    if args.json:
        print_json({**_summary(update, args), "changes": changes and changes.summary, "notes": notes})
        return 0
    sections = changes.sections if changes else ()
    sentences = [" ".join([*section.sentences, *section.warnings]) for section in sections]
    tables = [table for section in sections for table in section.tables]
    print_text([update.outcome(args.accept_revisions), *sentences], tables, [f"Note: {note}" for note in notes])
    return 0


def _update(study: Study, args: argparse.Namespace) -> Update:
    if args.files:
        with questions_as_flags():
            return update_from_files(study, args.files, reading_options(args), detect=args.detect)
    if study.origin.download is None:
        raise InputError(f"{args.study.name} was not downloaded, so it cannot be refreshed. Name the files to add.")
    flags = reading_flags_given(args) + (["--detect"] if args.detect else [])
    if flags:
        raise InputError(f"A refresh reads no file, so {listing(flags)} would do nothing. Leave that out.")
    print(service_of(study.origin.download).terms, file=sys.stderr)
    with progress_bar() as show:
        return update_from_download(study, study.origin.download, Options("refresh", progress=show))


def _request_for_consent(update: Update) -> str:
    table = update.revisions.as_text(_REVISIONS_SHOWN).to_string(index=False)
    return (
        f"Nothing was written, because the new data revises {count(len(update.revisions.frame), 'return')}. Add "
        f"--accept-revisions to take the new values, or --keep-stored to add only what the study lacks. "
        f"The largest differences:\n{table}"
    )


def _summary(update: Update, args: argparse.Namespace) -> dict[str, Any]:
    return {
        "added": {"periods": update.periods, "countries": update.countries, "industries": update.industries},
        "revisions": update.revisions.frame.rename(columns=str.lower).to_dict("records"),
        "revisions_accepted": args.accept_revisions,
    }
