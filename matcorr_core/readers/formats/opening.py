"""Tell a file's format from its first bytes, whatever its name says, and open it.

Text and workbooks have modules of their own. A Parquet file or a DataFrame already has its columns.
"""

from collections.abc import Iterable

import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from matcorr_core.errors import InputError
from matcorr_core.readers import limits
from matcorr_core.readers.formats.delimited import text_grid
from matcorr_core.readers.formats.files import File, damaged, is_workbook, open_zip
from matcorr_core.readers.formats.grid import Grid, NoTableError, joined_cells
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
        return workbook_grids(file.data, options, report)
    return [text_grid(file.data, options, report)]


def parquet_grid(data: bytes, name: str) -> Grid:
    """The sizes in the file's footer are checked before any of it is unpacked."""
    from pyarrow import parquet

    try:
        footer = parquet.read_metadata(pa.BufferReader(data))
        limits.check_cells(name, footer.num_rows, footer.num_columns)
        groups = (footer.row_group(group) for group in range(footer.num_row_groups))
        limits.check_unpacked_size(name, sum(group.total_byte_size for group in groups))
        file = parquet.ParquetFile(pa.BufferReader(data), read_dictionary=footer.schema.names)
        if any(pa.types.is_nested(column.type) for column in file.schema_arrow):
            raise NoTableError(f"{name} holds lists or records inside its cells. Save it with one value a cell.")
        frame = file.read(use_threads=False).to_pandas()
    except InputError:
        raise
    # pandas' own notes in the footer can be damaged in any way.
    except (pa.ArrowException, OSError, LookupError, TypeError, ValueError, AttributeError, AssertionError) as error:
        raise damaged(name) from error
    return frame_grid(frame, name)


def frame_grid(frame: pd.DataFrame, name: str) -> Grid:
    """A row for each level of the column names, then the values, with an index that has meaning as columns."""
    limits.check_cells(name, len(frame), frame.shape[1])
    levels = frame.columns.nlevels
    columns = []
    if any(frame.index.names) or not pd.api.types.is_integer_dtype(frame.index):
        for level, title in enumerate(frame.index.names):
            above = [row or "" for row in frame.columns.names] if levels > 1 else [title or ""]
            columns.append(
                (above if level == 0 or levels == 1 else [title or ""] * levels, frame.index.get_level_values(level))
            )
    columns += [(list(title) if levels > 1 else [title], values) for title, values in frame.items()]
    if not columns:
        raise NoTableError(f"{name} is empty. Export the table again.")
    parts, size = [], 0
    for titles, values in columns:
        codes, texts = _distinct_texts(values)
        # One long text, repeated, is small in the file but not here.
        size += pc.sum(pc.binary_length(texts).take(codes)).as_py() or 0
        limits.check_unpacked_size(name, size)
        parts += [pa.array([_title_text(title) for title in titles], pa.string()), texts.take(codes).fill_null("")]
    # The column names are rows here, but their owner counts rows from the first value.
    return Grid(joined_cells(parts), levels + len(frame), name, decimal=".", origin=(-levels, 0))


def _title_text(title: object) -> str:
    return "" if title is None else str(title)


def _distinct_texts(values: pd.Series | pd.Index) -> tuple[pa.Array, pa.Array]:
    codes, unique = pd.factorize(values)
    if pd.api.types.is_float_dtype(unique):
        texts = pa.array(unique.to_numpy()).cast(pa.string())
    else:
        texts = pa.array([str(value) for value in unique], pa.string())
    return pa.array(codes, mask=codes < 0), texts
