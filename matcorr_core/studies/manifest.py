"""``study.json``: all of a study but its returns, and the steps that bring an older one up to date."""

import codecs
import json
from dataclasses import dataclass, field
from typing import Any, Self

import msgspec
import numpy as np
import pandas as pd

from matcorr_core.analysis.compare.kinds import KINDS
from matcorr_core.analysis.compare.selection import is_within
from matcorr_core.analysis.settings import Settings
from matcorr_core.analysis.wording import ADJUSTMENTS, FILLS
from matcorr_core.arrays import FloatArray
from matcorr_core.errors import InputError
from matcorr_core.inference.paper.whitening import METHODS
from matcorr_core.panel import Panel
from matcorr_core.portfolio.covariance.estimators import ESTIMATORS
from matcorr_core.studies.study import Edits, Origin, Study, title_of

FORMAT, VERSION = "matcorr study", 2


class UnopenableError(Exception):
    """A study that may well be sound, but that this release cannot open. The message follows the file's name."""


@dataclass(frozen=True)
class Labels:
    """All of a panel but its returns."""

    countries: tuple[str, ...]
    industries: tuple[str, ...]
    dates: tuple[str | int, ...]
    groups: dict[str, tuple[str, ...]]
    notes: tuple[str, ...]
    source: str
    simulated: bool
    frequency: str | None

    def __post_init__(self) -> None:
        if 0 in self.shape:
            raise ValueError("it holds no returns")
        if len({type(date) for date in self.dates}) > 1:
            raise ValueError("its dates are mixed with numbers")

    @classmethod
    def of(cls, panel: Panel) -> Self:
        dates = panel.dates.astype(str) if isinstance(panel.dates, pd.DatetimeIndex) else panel.dates
        return cls(
            panel.countries,
            panel.industries,
            tuple(dates.tolist()),
            dict(panel.groups),
            panel.notes,
            panel.source,
            panel.simulated,
            panel.frequency.name,
        )

    @property
    def shape(self) -> tuple[int, int, int]:
        return len(self.countries), len(self.industries), len(self.dates)

    def panel_of(self, values: FloatArray) -> Panel:
        return Panel.from_array(values, **vars(self))


@dataclass(frozen=True)
class Manifest:
    """A `Study` with `Labels` in place of its panels."""

    data: Labels
    settings: Settings
    name: str = ""
    edits: Edits = field(default_factory=Edits)
    unedited: Labels | None = None
    origin: Origin = field(default_factory=Origin)
    previous: "Manifest | None" = None

    def __post_init__(self) -> None:
        if self.previous and self.previous.previous:
            raise ValueError("it holds more than one earlier study")

    @property
    def title(self) -> str:
        return title_of(self.name, self.data.source)

    @classmethod
    def of(cls, study: Study) -> "Manifest":
        return cls(
            Labels.of(study.panel),
            study.settings,
            study.name,
            study.edits,
            Labels.of(study.unedited) if study.unedited else None,
            study.origin,
            cls.of(study.previous) if study.previous else None,
        )

    def require_possible_settings(self, panel: Panel) -> None:
        """Refuse choices that no page offers, or that name something that ``panel`` does not hold."""
        settings = self.settings
        method, thresholds = settings.method, settings.thresholds
        is_possible = {
            "mode": settings.selection.mode in KINDS,
            "selection": is_within(settings.selection, panel),
            "whitening": method.whitening in METHODS,
            "gap filling": method.fill in FILLS,
            "seed or bandwidth": min(method.seed, method.bandwidth or 0) >= 0,
            "adjustment": thresholds.adjustment in ADJUSTMENTS,
            "level or threshold": 0 < thresholds.alpha < 1 and thresholds.tau > 0,
            "estimator": settings.portfolio.estimator in ESTIMATORS,
        }
        for choice, holds in is_possible.items():
            if not holds:
                raise ValueError(f"its {choice} is not a possible one")


def manifest_json(study: Study) -> bytes:
    """The ``study.json`` of ``study``, which is read back first, so that no study is saved that would not open."""
    try:
        manifest = parse_manifest(_json(Manifest.of(study)))
        manifest.require_possible_settings(study.panel)
    except (ValueError, msgspec.MsgspecError) as error:
        raise InputError(f"The study cannot be saved as it is ({error}). Change that choice.") from error
    return _json(manifest)


def parse_manifest(content: bytes) -> Manifest:
    """The manifest in a ``study.json`` of any format so far. A field that it predates takes its default."""
    plain = msgspec.json.decode(content.removeprefix(codecs.BOM_UTF8), type=dict[str, Any])
    if plain.pop("format", None) != FORMAT:
        raise ValueError("it is another program's file")
    version = plain.pop("version", None)
    if type(version) is not int or version < 1:
        raise ValueError("it names no format")
    if version > VERSION:
        raise UnopenableError(
            f"was saved by a newer matcorr (study format {version}; this one reads up to {VERSION}). "
            "Update matcorr to open it."
        )
    for migrate in _MIGRATIONS[version - 1 :]:
        migrate(plain)
    manifest = msgspec.convert(plain, Manifest)
    _require_known(plain, _plain(manifest))
    return manifest


def _from_format_1(plain: dict[str, Any]) -> None:
    """Format 1 read the frequency from the dates, and had only the tests that are not robust."""
    _object_in(plain, "data")["frequency"] = None
    _object_in(_object_in(plain, "settings"), "method")["robust"] = False


#: One step from each format to the next.
_MIGRATIONS = (_from_format_1,)


def _object_in(plain: dict[str, Any], key: str) -> dict[str, Any]:
    inner = plain.setdefault(key, {})
    if not isinstance(inner, dict):
        raise ValueError(f"{key} is not an object")
    return inner


def _require_known(given: dict[str, Any], known: dict[str, Any], place: str = "") -> None:
    """msgspec passes over an entry that it does not know, and a choice must not be dropped in silence."""
    for key, value in given.items():
        if key not in known:
            raise UnopenableError(
                f"holds a setting that this matcorr does not know ({place}{key:.60}). Update matcorr to open it."
            )
        if isinstance(value, dict) and isinstance(known[key], dict):
            _require_known(value, known[key], f"{place}{key}.")


def _json(manifest: Manifest) -> bytes:
    text = json.dumps({"format": FORMAT, "version": VERSION, **_plain(manifest)}, ensure_ascii=False, indent=1)
    # A file's name can hold bytes that are no text, and it is quoted in the source and the notes.
    return text.encode(errors="replace")


def _plain(manifest: Manifest) -> dict[str, Any]:
    return msgspec.to_builtins(manifest, enc_hook=_python_value)


def _python_value(value: object) -> object:
    if isinstance(value, np.generic):
        return value.item()
    raise TypeError(f"A study cannot hold a {type(value).__name__}.")
