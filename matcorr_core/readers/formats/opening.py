"""Tell a file's format from its first bytes, whatever its name says, and open it."""

from collections.abc import Iterable

import pandas as pd

from matcorr_core.readers.formats.delimited import text_grid
from matcorr_core.readers.formats.files import File, is_workbook, open_zip
from matcorr_core.readers.formats.frames import frame_grid, parquet_grid
from matcorr_core.readers.formats.grid import Grid, NoTableError
from matcorr_core.readers.formats.workbooks import workbook_grids
from matcorr_core.readers.options import FileOptions
from matcorr_core.readers.report import FileReport

_ZIP, _XLS, _PARQUET = b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"PAR1"


def grids_of(file: File, options: FileOptions, report: FileReport) -> Iterable[Grid]:
    """A grid for each sheet of a workbook, and one for any other file."""
    if isinstance(file.data, pd.DataFrame):
        return [frame_grid(file.data, file.name)]
    if file.data.startswith(_PARQUET):
        return [parquet_grid(file.data, file.name)]
    if file.data.startswith(_ZIP) and not is_workbook(open_zip(file.name, file.data)):
        raise NoTableError(f"{file.name} is a zip file inside a zip file. Unpack the outer one first.")
    if file.data.startswith((_ZIP, _XLS)):
        return workbook_grids(file.data, options.sheet, report)
    return [text_grid(file.data, options, report)]
