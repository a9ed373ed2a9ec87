"""The workbook of a whole analysis, and the set of all its files."""

import io
import zipfile
from collections.abc import Iterator, Sequence
from pathlib import Path

from matcorr_core.analysis.compare.analysis import Analysis
from matcorr_core.analysis.describe import settings_table, verdict_table
from matcorr_core.document.heatmap import Gradient, Heatmap
from matcorr_core.document.table import Table
from matcorr_core.errors import InputError
from matcorr_core.export.csv_file import table_csv
from matcorr_core.export.report import report_html
from matcorr_core.export.script import SCRIPT_NAME, comparison_script
from matcorr_core.export.sections import Section, gather_sections
from matcorr_core.export.workbook import Workbook
from matcorr_core.figures.heatmap_files import PICTURE_FORMATS, heatmap_file
from matcorr_core.studies.file import save_study, study_name


def workbook_xlsx(analysis: Analysis, sections: Sequence[Section]) -> bytes:
    """One sheet for the verdict, each sign matrix, each table and the settings."""
    workbook = Workbook(analysis.provenance)
    for item in _contents(analysis, sections):
        if isinstance(item, Table):
            workbook.add_table(item)
        elif not isinstance(item.scale, Gradient):
            workbook.add_sign_matrix(item, item.scale)
    return workbook.finish()


def bundle_files(analysis: Analysis, sections: Sequence[Section]) -> Iterator[tuple[str, bytes]]:
    """Every export, as a name and its content."""
    named = analysis.provenance.file_name
    yield named("report", "html"), report_html(analysis, sections).encode()
    yield named("workbook", "xlsx"), workbook_xlsx(analysis, sections)
    yield study_name(analysis.fit.panel), save_study(analysis.fit.panel, analysis.settings)
    yield SCRIPT_NAME, comparison_script(analysis).encode()
    for item in _contents(analysis, sections):
        if isinstance(item, Table):
            yield named(item.name, "csv"), table_csv(item, analysis.provenance)
        else:
            yield from ((named(item.name, extension), heatmap_file(item, extension)) for extension in PICTURE_FORMATS)


def bundle_zip(analysis: Analysis, sections: Sequence[Section]) -> bytes:
    """Every export in one zip."""
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in bundle_files(analysis, sections):
            archive.writestr(name, content)
    return buffer.getvalue()


def write_bundle(analysis: Analysis, folder: Path) -> list[str]:
    """Write every export into ``folder``, and return the warnings that a reader of them should have."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        sections = gather_sections(analysis, backtest=True)
        for name, content in bundle_files(analysis, sections):
            (folder / name).write_bytes(content)
    except OSError as error:
        remedy = "Close it if it is open, or choose another folder."
        raise InputError(f"Cannot write {error.filename or folder}: {error.strerror}. {remedy}") from error
    return [f"{section.title}: {warning}" for section in sections for warning in section.warnings]


def _contents(analysis: Analysis, sections: Sequence[Section]) -> list[Table | Heatmap]:
    remarks = [(section.title, text) for section in sections for text in section.remarks]
    inner = [item for section in sections for item in section.contents]
    return [verdict_table(analysis, remarks), *inner, settings_table(analysis)]
