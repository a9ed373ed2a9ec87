"""Study files: the data and every choice, as a zip of one JSON and one CSV file.

docs/exports.md describes the format. A study that any release wrote must open in every later one.
"""

import csv
import io
import json
import os
import zipfile
import zlib
from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from matcorr_core.analysis.compare.selection import is_within
from matcorr_core.analysis.settings import Settings
from matcorr_core.analysis.wording import ADJUSTMENTS, FILLS, MODES
from matcorr_core.document.provenance import Provenance
from matcorr_core.errors import InputError
from matcorr_core.inference.paper.whitening import METHODS
from matcorr_core.panel import Panel
from matcorr_core.portfolio.covariance.estimators import ESTIMATORS
from matcorr_core.studies.plain_values import from_plain

FORMAT, VERSION = "matcorr study", 1
EXTENSION = "matcorr"
_MANIFEST, _RETURNS = "study.json", "returns.csv"
_MOST_MANIFEST_BYTES = 50 * 2**20
_MOST_CELLS = 100_000_000
#: The longest float, "-1.2345678901234567e-100", and its comma.
_MOST_BYTES_A_CELL = 25


def study_name(panel: Panel) -> str:
    """The name that a study of ``panel`` is saved under."""
    return Provenance.of(panel).file_name("study", EXTENSION)


def read_study(path: str | os.PathLike[str]) -> Panel:
    """The data in a study that was saved from the dashboard, exactly as it was there."""
    return open_study_file(Path(path))[0]


def open_study_file(path: Path) -> tuple[Panel, Settings]:
    """`open_study` for a file on disk."""
    try:
        return open_study(path.read_bytes(), path.name)
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}. Check the name and the folder.") from error


def save_study(panel: Panel, settings: Settings) -> bytes:
    """The study file. Returns are written with every digit, so reopening gives identical numbers."""
    dated = isinstance(panel.dates, pd.DatetimeIndex)
    manifest = {
        "format": FORMAT,
        "version": VERSION,
        "data": {
            "countries": panel.countries,
            "industries": panel.industries,
            "dates": (panel.dates.astype(str) if dated else panel.dates).tolist(),
            "groups": dict(panel.groups),
            "notes": panel.notes,
            "source": panel.source,
            "simulated": panel.simulated,
        },
        "settings": asdict(settings),
    }
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr(_MANIFEST, json.dumps(manifest, ensure_ascii=False, indent=1))
        with io.TextIOWrapper(archive.open(_RETURNS, "w", force_zip64=True), "ascii", newline="") as text:
            series = panel.values.reshape(-1, len(panel.dates))
            csv.writer(text, lineterminator="\n").writerows(row.tolist() for row in series)
    return buffer.getvalue()


def open_study(content: bytes, name: str = "This file") -> tuple[Panel, Settings]:
    """The data and the settings in a study file. ``name`` is for messages."""
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            manifest = json.loads(_member(archive, _MANIFEST, _MOST_MANIFEST_BYTES))
            if manifest["format"] != FORMAT:
                raise ValueError("it is another program's file")
            if manifest["version"] <= VERSION:
                return _contents(archive, manifest)
    except (
        zipfile.BadZipFile,
        zlib.error,
        EOFError,
        OSError,
        RuntimeError,
        LookupError,
        TypeError,
        ValueError,
    ) as error:
        cause = f"{error} is missing" if isinstance(error, KeyError) else str(error).rstrip(".")
        raise InputError(
            f"{name} is damaged, or is not a matcorr study ({cause}). Open another copy, or load the original data."
        ) from error
    raise InputError(
        f"{name} was saved by a newer matcorr (study format {manifest['version']}; this one reads up to {VERSION}). "
        "Update matcorr to open it."
    )


def _contents(archive: zipfile.ZipFile, manifest: dict[str, Any]) -> tuple[Panel, Settings]:
    data = manifest["data"]
    shape = len(data["countries"]), len(data["industries"]), len(data["dates"])
    cells = shape[0] * shape[1] * shape[2]
    if cells > _MOST_CELLS:
        raise ValueError(f"it claims {cells:,} returns")
    returns = _member(archive, _RETURNS, cells * _MOST_BYTES_A_CELL)
    values = np.loadtxt(io.BytesIO(returns), delimiter=",", ndmin=2).reshape(shape)
    for name, kind in (("source", str), ("notes", tuple[str, ...]), ("simulated", bool)):
        from_plain(kind, data[name], name)
    panel, settings = Panel.from_array(values, **data), from_plain(Settings, manifest["settings"])
    _require_known_choices(panel, settings)
    return panel, settings


def _require_known_choices(panel: Panel, settings: Settings) -> None:
    method, thresholds = settings.method, settings.thresholds
    valid = {
        "mode": settings.selection.mode in MODES,
        "selection": is_within(settings.selection, panel),
        "whitening": method.whitening in METHODS,
        "gap filling": method.fill in FILLS,
        "seed or bandwidth": min(method.seed, method.bandwidth or 0) >= 0,
        "adjustment": thresholds.adjustment in ADJUSTMENTS,
        "level or threshold": 0 < thresholds.alpha < 1 and thresholds.tau > 0,
        "estimator": settings.portfolio.estimator in ESTIMATORS,
    }
    if invalid := [name for name, is_valid in valid.items() if not is_valid]:
        raise ValueError(f"its {invalid[0]} is not a possible one")


def _member(archive: zipfile.ZipFile, name: str, most_bytes: int) -> bytes:
    if name not in archive.namelist():
        raise KeyError(name)
    if archive.getinfo(name).file_size > most_bytes:
        raise ValueError(f"{name} is too large")
    return archive.read(name)
