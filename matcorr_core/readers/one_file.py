"""Take one file through its steps. Between the two halves, the series of all files are named together."""

from dataclasses import dataclass, replace

import numpy as np

from matcorr_core.readers.formats.files import File
from matcorr_core.readers.formats.grid import NoTableError
from matcorr_core.readers.labels.naming import Naming, labelled
from matcorr_core.readers.observations import Observations, series_key
from matcorr_core.readers.options import FileOptions
from matcorr_core.readers.report import FileReport
from matcorr_core.readers.returns.measures import Piece, measured
from matcorr_core.readers.tables.choosing import all_tables, mostly_in, offering_other_sheets, preferred, report_choice
from matcorr_core.readers.tables.extraction import extract
from matcorr_core.readers.tables.finding import Table


@dataclass(frozen=True)
class OpenFile:
    """All the tables of a file, and the ``chosen`` ones with their values taken out."""

    tables: list[Table]
    chosen: list[Naming]
    report: FileReport


def open_file(file: File, options: FileOptions, wanted: str | None, report: FileReport) -> OpenFile:
    """Find a file's tables, and take out their values. ``wanted`` is the frequency to prefer."""
    tables = all_tables(file, options, report)
    chosen: list[Naming] = []
    faults: list[NoTableError] = []
    for table in preferred(tables, options, wanted):
        try:
            with offering_other_sheets(table.grid.sheet, tables):
                found = extract(table, options, report)
        except NoTableError as fault:
            faults.append(fault)
            continue
        if len(found.observations):
            chosen.append(Naming(found, options, report, found.observations))
    if not chosen:
        raise faults[0] if faults else _no_returns(file.name)
    return OpenFile(tables, chosen, report)


def pieces_of(file: OpenFile, wanted: str | None) -> list[Piece]:
    """The levels and returns of every named table that brings something new."""
    pieces: list[Piece] = []
    used: dict[Table, Observations] = {}
    previews = []
    for naming in file.chosen:
        table = naming.found.table
        with offering_other_sheets(table.grid.sheet, file.tables):
            observations = labelled(naming)
            if len(observations) and not any(_repeats(observations, earlier) for earlier in used.values()):
                pieces += measured(
                    replace(naming.found, observations=observations), naming.options, file.report, wanted
                )
                used[table] = observations
                previews.append(naming.found.preview)
    if not pieces:
        raise _no_returns(file.report.name)
    file.report.previews = previews
    report_choice(file.tables, list(used), file.report)
    return pieces


def _no_returns(name: str) -> NoTableError:
    return NoTableError(f"{name} holds no returns or prices. Export it again.")


def _repeats(new: Observations, earlier: Observations) -> bool:
    """Whether a table is another view, such as another weighting or currency, of one that was read."""
    keys, earlier_keys = ({str(series_key(label)).casefold() for label in part.labels} for part in (new, earlier))
    if not mostly_in(keys, earlier_keys):
        return False
    days = earlier["day"]
    return bool(np.mean((new["day"] >= days.min()) & (new["day"] <= days.max())) > 0.5)
