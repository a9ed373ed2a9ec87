"""Study files: a zip of one JSON file and a CSV file for each panel.

docs/studies.md describes the format. A study that any release wrote must open in every later one.
"""

import io
import os
import re
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO
from weakref import WeakKeyDictionary

import msgspec
import numpy as np

from matcorr_core.document.provenance import Provenance
from matcorr_core.errors import InputError
from matcorr_core.panel import Panel
from matcorr_core.panel.limits import require_holdable
from matcorr_core.studies.manifest import Labels, Manifest, UnopenableError, manifest_json, parse_manifest
from matcorr_core.studies.study import Study

EXTENSION = "matcorr"
MANIFEST = "study.json"
_RETURNS, _UNEDITED, _PREVIOUS = "returns.csv", "unedited.csv", "previous/"
_LONGEST_STEM = 60
_MOST_MANIFEST_BYTES = 20 * 2**20
#: The longest float, "-1.2345678901234567e-100", and its comma.
_MOST_BYTES_A_CELL = 25
_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, OverflowError, ValueError)

#: The zip of a study's panels, with their fingerprints, for as long as its main panel lives. The dashboard saves after
#: every click, and a click seldom changes the data.
_zipped: WeakKeyDictionary[Panel, tuple[dict[str, str], bytes]] = WeakKeyDictionary()


def read_study(path: str | os.PathLike[str]) -> Panel:
    """Read the data of a saved study, exactly as it was analysed.

    Parameters
    ----------
    path : str or path
        A ``.matcorr`` file from the dashboard, from a command, or from `Comparison.save`, of this or any earlier
        release.

    Returns
    -------
    Panel
        Every return to the last digit, with the groups, renames and merges that were made. The choice of sides,
        industries and dates is not applied: use `Panel.group` and `Panel.select`.

    Raises
    ------
    InputError
        If the file is missing or damaged, is too large to hold, or comes from a newer release.

    References
    ----------
    The file format is described in docs/studies.md.

    Examples
    --------
    >>> import matcorr_core as mc
    >>> import numpy as np, pathlib, tempfile
    >>> returns = np.random.default_rng(0).normal(0, 0.05, size=(2, 4, 60))
    >>> panel = mc.Panel.from_array(returns, countries=["Chile", "Peru"])
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "andes.matcorr")
    ...     _ = mc.compare(panel, countries=("Chile", "Peru")).save(path)
    ...     saved = mc.read_study(path)
    >>> saved.countries, bool((saved.values == returns).all())
    (('Chile', 'Peru'), True)
    """
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"A study cannot be read from a {type(path).__name__}. Pass the path of its file.")
    return study_at(Path(path)).panel


def study_name(study: Study) -> str:
    """The file name for a study: the letters and digits of the name that it was given, if any."""
    stem = "-".join(re.findall(r"\w+", study.name))[:_LONGEST_STEM]
    return Provenance.of(study.panel).file_name(stem or "study", EXTENSION)


def is_study_name(name: str) -> bool:
    """Whether a file of this name is opened as a study."""
    return name.lower().endswith(f".{EXTENSION}")


def study_bytes(study: Study) -> bytes:
    """The study file. Returns are written with every digit, and equal studies give equal bytes."""
    panels = _panels(study)
    fingerprints = {member: panel.fingerprint for member, panel in panels.items()}
    remembered, zipped = _zipped.get(study.panel, ({}, b""))
    if remembered != fingerprints:
        zipped = _zip_of(panels)
        _zipped[study.panel] = fingerprints, zipped
    buffer = io.BytesIO(zipped)
    with zipfile.ZipFile(buffer, "a", zipfile.ZIP_DEFLATED) as archive, archive.open(MANIFEST, "w") as member:
        member.write(manifest_json(study))
    return buffer.getvalue()


def study_at(path: Path) -> Study:
    """The study in a file on disk."""
    with opened(path) as file:
        return study_in(file, path.name)


def study_in(file: IO[bytes], name: str = "This file") -> Study:
    """The study in an open file. ``name`` is for messages."""
    with _archive(file, name) as archive:
        return _study(archive, _manifest(archive))


def manifest_in(file: IO[bytes], name: str) -> Manifest:
    """All of a study but its returns, which is quick to read."""
    with _archive(file, name) as archive:
        return _manifest(archive)


def checksums_in(file: IO[bytes], name: str) -> tuple[int, ...]:
    """Numbers that change whenever a study's content does, from the zip's directory alone."""
    with _archive(file, name) as archive:
        return tuple(member.CRC for member in archive.infolist())


@contextmanager
def opened(path: Path) -> Iterator[IO[bytes]]:
    """A study file, open for reading."""
    try:
        with path.open("rb") as file:
            yield file
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}. Check the name and the folder.") from error


def _panels(study: Study, folder: str = "") -> dict[str, Panel]:
    panels = {folder + _RETURNS: study.panel}
    if study.unedited:
        panels[folder + _UNEDITED] = study.unedited
    if study.previous:
        panels |= _panels(study.previous, folder + _PREVIOUS)
    return panels


def _zip_of(panels: dict[str, Panel]) -> bytes:
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for member, panel in panels.items():
            with archive.open(member, "w", force_zip64=True) as file:
                for series in panel.values.reshape(-1, len(panel.dates)):
                    # JSON's numbers are the shortest that read back exactly, as repr's are, and ten times as quick.
                    numbers = msgspec.json.encode(series.tolist())[1:-1]
                    file.write(numbers.replace(b"null", b"nan") + b"\n")
    return buffer.getvalue()


@contextmanager
def _archive(file: IO[bytes], name: str) -> Iterator[zipfile.ZipFile]:
    """The zip in ``file``. Whatever is wrong with it, or with what the block finds in it, becomes one message."""
    try:
        with zipfile.ZipFile(file) as archive:
            yield archive
    except UnopenableError as error:
        raise InputError(f"{name} {error}") from error
    except (*_DAMAGE, msgspec.MsgspecError) as error:
        cause = str(error).rstrip(".") or "it is cut short"
        raise InputError(
            f"{name} is damaged, or is not a matcorr study ({cause:.300}). "
            "Open another copy, or load the original data."
        ) from error


def _manifest(archive: zipfile.ZipFile) -> Manifest:
    with _member(archive, MANIFEST, _MOST_MANIFEST_BYTES) as member:
        return parse_manifest(member.read(_MOST_MANIFEST_BYTES))


def _study(archive: zipfile.ZipFile, manifest: Manifest, folder: str = "") -> Study:
    panel = _panel(archive, folder + _RETURNS, manifest.data)
    manifest.require_possible_settings(panel)
    return Study(
        panel,
        manifest.settings,
        manifest.name,
        manifest.edits,
        _panel(archive, folder + _UNEDITED, manifest.unedited) if manifest.unedited else None,
        manifest.origin,
        _study(archive, manifest.previous, folder + _PREVIOUS) if manifest.previous else None,
    )


def _panel(archive: zipfile.ZipFile, name: str, labels: Labels) -> Panel:
    """Read row by row into an array of the stated size, so that no file can take more memory than that."""
    countries, industries, periods = labels.shape
    try:
        require_holdable(countries, industries, periods)
    except InputError as error:
        raise UnopenableError(f"is too large to open. {error}") from error
    values = np.empty((countries * industries, periods))
    longest_row = periods * _MOST_BYTES_A_CELL + 1
    with _member(archive, name, len(values) * longest_row) as member:
        for row in values:
            cells = member.readline(longest_row).split(b",")
            if len(cells) != periods:
                raise ValueError(f"{name} does not hold one return for each series and date")
            row[:] = list(map(float, cells))
        if member.read(1):
            raise ValueError(f"{name} holds more rows than there are series")
    return labels.panel_of(values.reshape(labels.shape))


def _member(archive: zipfile.ZipFile, name: str, most_bytes: int) -> IO[bytes]:
    if name not in archive.namelist():
        raise ValueError(f"{name} is missing")
    member = archive.getinfo(name)
    if member.file_size > most_bytes:
        raise ValueError(f"{name} is too large")
    # zipfile unpacks the other methods whole, however little is asked for.
    if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise ValueError(f"{name} is packed in an unusual way")
    return archive.open(member)
