"""The functions of `format`, for a panel and its settings."""

from pathlib import Path

from matcorr_core.analysis.settings import Settings
from matcorr_core.panel import Panel
from matcorr_core.studies.format import EXTENSION, read_study, study_at, study_bytes
from matcorr_core.studies.study import Study

__all__ = ["EXTENSION", "open_study_file", "read_study", "save_study"]


def open_study_file(path: Path) -> tuple[Panel, Settings]:
    study = study_at(path)
    return study.panel, study.settings


def save_study(panel: Panel, settings: Settings) -> bytes:
    return study_bytes(Study(panel, settings))
