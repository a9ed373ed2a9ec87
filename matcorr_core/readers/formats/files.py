"""Collect what the caller passes into named files in memory, with zip files unpacked."""

import io
import os
import zipfile
import zlib
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path, PurePosixPath
from typing import IO, Any, TypeAlias

import numpy as np
import pandas as pd

from matcorr_core.errors import InputError
from matcorr_core.readers import limits
from matcorr_core.text import listing

ZIP_FAULTS = (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, NotImplementedError, ValueError)


@dataclass(frozen=True)
class File:
    """A file's name and contents. ``packed`` says that it came in a zip, where a read-me may lie beside the data."""

    name: str
    data: bytes | pd.DataFrame = field(repr=False)
    packed: bool = False


Source: TypeAlias = str | os.PathLike[str] | IO[Any] | File | pd.DataFrame | pd.Series
#: One source, several, or a DataFrame under each name.
Sources: TypeAlias = Source | Iterable[Source] | Mapping[str, pd.DataFrame]


def gather_files(source: Sources) -> list[File]:
    """Every file in ``source``, under names that differ."""
    files: list[File] = []
    size = 0
    for item in _items(source):
        for file in _unpacked(_load(item), size):
            size += len(file.data)
            limits.check_unpacked_size(file.name, size)
            files.append(file)
            limits.check_count("The data", len(files), "file", limits.FILES)
    if not files:
        raise InputError("No file was given. Choose at least one.")
    seen: Counter[str] = Counter()
    for position, file in enumerate(files):
        seen[file.name] += 1
        if seen[file.name] > 1:
            files[position] = replace(file, name=f"{file.name} ({seen[file.name]})")
    return files


def single_file(source: Sources) -> File:
    """The one file in ``source``, where several would have no meaning."""
    files = gather_files(source)
    if len(files) > 1:
        names = listing(file.name for file in files)
        raise InputError(f"One file is read here, and there are {len(files):,}: {names}. Give only the one you mean.")
    return files[0]


def open_zip(name: str, data: bytes) -> zipfile.ZipFile:
    """A zip file or workbook whose parts stay within the limit. zipfile never reads past a declared size."""
    try:
        archive = zipfile.ZipFile(io.BytesIO(data))
    except ZIP_FAULTS as error:
        raise damaged(name) from error
    limits.check_unpacked_size(name, _unpacked_size(archive))
    return archive


def damaged(name: str) -> InputError:
    """The error for a file whose format is known but which cannot be opened."""
    return InputError(
        f"{name} cannot be opened: it is damaged, cut short or protected by a password. "
        "Save or download it again, without a password."
    )


def is_workbook(archive: zipfile.ZipFile) -> bool:
    """Whether a zip file is really an office document."""
    return not {"[Content_Types].xml", "xl/workbook.xml", "mimetype"}.isdisjoint(archive.namelist())


def _items(source: Sources) -> Iterable[Any]:
    if isinstance(source, Mapping):
        if not all(isinstance(table, pd.DataFrame | pd.Series) for table in source.values()):
            raise InputError("A dictionary must hold a DataFrame under each country's name. Pass files as a list.")
        return [File(str(name), _as_frame(table)) for name, table in source.items()]
    if isinstance(source, np.ndarray) and source.dtype.kind in "fiu":
        raise InputError("An array has no dates or names to read. Label it with Panel.from_array, or pass a DataFrame.")
    is_single = isinstance(source, str | bytes | pd.DataFrame | pd.Series) or hasattr(source, "read")
    return source if isinstance(source, Iterable) and not is_single else [source]


def _as_frame(table: pd.DataFrame | pd.Series) -> pd.DataFrame:
    """A Series is a table of one column, whose index holds its dates and perhaps its labels."""
    if isinstance(table, pd.DataFrame):
        return table
    if isinstance(table.index, pd.RangeIndex):
        raise InputError("The Series has no dates. Give it an index of dates, or pass a DataFrame with a date column.")
    return table.to_frame() if table.name is not None else table.to_frame("value")


def _load(item: Any) -> File:
    if isinstance(item, pd.DataFrame | pd.Series):
        return File("the table", _as_frame(item))
    if isinstance(item, File):
        file = item
    elif hasattr(item, "read"):
        file = _read_stream(item)
    elif isinstance(item, str | os.PathLike):
        file = _read_path(Path(item))
    else:
        raise InputError(f"A {type(item).__name__} cannot be read. Pass a path, an open file or a DataFrame.")
    limits.check_file_size(file.name, len(file.data))
    return file


def _read_path(path: Path) -> File:
    try:
        size = path.stat().st_size
        limits.check_file_size(path.name, size)
        with path.open("rb") as stream:
            return _read_stream(stream, max(size, limits.MEGABYTE))
    except OSError as error:
        raise InputError(f"{path} cannot be opened: {error.strerror}. Check the path of the file.") from error


def _read_stream(stream: Any, chunk_size: int = limits.MEGABYTE) -> File:
    name = getattr(stream, "name", None)
    name = Path(name).name if isinstance(name, str) else "the file"
    chunks, size = [], 0
    try:
        chunk = stream.read(chunk_size)
        while chunk:
            chunks.append(chunk.encode() if isinstance(chunk, str) else chunk)
            size += len(chunks[-1])
            limits.check_file_size(name, size)
            chunk = stream.read(chunk_size)
    except UnicodeError as error:
        raise InputError(f"{name} is not in the encoding that it was opened with. Open it in binary mode.") from error
    return File(name, b"".join(chunks))


def _unpacked(file: File, size_so_far: int) -> Iterator[File]:
    if not (isinstance(file.data, bytes) and file.data.startswith((b"PK\x03\x04", b"PK\x05\x06"))):
        yield file
        return
    archive = open_zip(file.name, file.data)
    if is_workbook(archive):
        yield file
        return
    members = [member for member in archive.infolist() if _is_wanted(member)]
    if not members:
        raise InputError(f"{file.name} holds no files. Zip the tables again.")
    limits.check_count(file.name, len(members), "file", limits.FILES)
    limits.check_unpacked_size(file.name, size_so_far + _unpacked_size(archive))
    for member in members:
        limits.check_file_size(f"{member.filename} in {file.name}", member.file_size)
    for member in members:
        try:
            with archive.open(member) as stream:
                data = stream.read(member.file_size)
        except ZIP_FAULTS as error:
            raise damaged(file.name) from error
        yield File(member.filename, data, packed=True)


def _unpacked_size(archive: zipfile.ZipFile) -> int:
    return sum(member.file_size for member in archive.infolist())


def _is_wanted(member: zipfile.ZipInfo) -> bool:
    """False for folders, and for the hidden files that macOS, Windows and Excel leave behind."""
    parts = PurePosixPath(member.filename).parts
    return not member.is_dir() and not any(part.startswith(("._", ".DS_", "__MACOSX", "~$")) for part in parts)
