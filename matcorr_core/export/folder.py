"""Every file of a Document, in a folder or a zip."""

import io
import zipfile
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

from matcorr_core.document.section import Document
from matcorr_core.document.table import Table
from matcorr_core.export.csv_file import table_csv
from matcorr_core.export.report import report_html
from matcorr_core.export.slides import slides_pptx
from matcorr_core.export.workbook import workbook_xlsx
from matcorr_core.figures.files import exported
from matcorr_core.staging import write_folder


class WholeFile(NamedTuple):
    """A file that covers a whole document. ``label`` is what a menu calls it."""

    label: str
    stem: str
    extension: str
    make: Callable[[Document], bytes]

    def of(self, document: Document) -> tuple[str, bytes]:
        """Its name and its content."""
        return document.file_name(self.stem, self.extension), self.make(document)


REPORT = WholeFile("Report (HTML)", "report", "html", report_html)
SLIDES = WholeFile("Slides (PowerPoint)", "slides", "pptx", slides_pptx)
WORKBOOK = WholeFile("Workbook (Excel)", "workbook", "xlsx", workbook_xlsx)


class Elsewhere(NamedTuple):
    """How to wait for other processes that are at work on a document's pictures and slides."""

    finish_pictures: Callable[[], object]
    slides: Callable[[], bytes]


def document_files(document: Document, study: bytes, elsewhere: Elsewhere | None = None) -> Iterator[tuple[str, bytes]]:
    """Every export, as a name and its content. ``study`` is the study file that the script reads.

    What is made ``elsewhere`` comes last, which gives it the most time.
    """
    named = document.provenance.file_name
    yield document.script.study_name, study
    yield document.script.name, document.script.text.encode()
    for item in document.contents:
        if isinstance(item, Table):
            yield named(item.name, "csv"), table_csv(item, document.provenance)
    yield WORKBOOK.of(document)
    if elsewhere:
        elsewhere.finish_pictures()
    for picture in document.pictures:
        for extension, content in exported(picture).files.items():
            yield named(picture.name, extension), content
    yield REPORT.of(document)
    slides = elsewhere.slides() if elsewhere else SLIDES.make(document)
    yield document.file_name(SLIDES.stem, SLIDES.extension), slides


def document_zip(document: Document, study: bytes) -> bytes:
    """Every export in one zip."""
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, content in document_files(document, study):
            archive.writestr(name, content)
    return buffer.getvalue()


def write_document(
    document: Document,
    study: bytes,
    folder: Path,
    *,
    inputs: Iterable[Path] = (),
    elsewhere: Elsewhere | None = None,
) -> list[str]:
    """Put every export into ``folder``, all or none, and return what their reader should be told."""
    command = document.script.prefix.removesuffix("-") or "compare"
    files = document_files(document, study, elsewhere)
    notes = write_folder(folder, files, command=command, inputs=inputs)
    return [*document.warnings, *notes]
