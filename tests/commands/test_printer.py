import io
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import pytest
from pptx import Presentation

from matcorr_app.cli import _writes_pictures
from matcorr_app.commands.printer import Printer
from matcorr_core.document.chart import Bars, Chart, Plot, Rows
from matcorr_core.document.provenance import Provenance
from matcorr_core.document.script import Script
from matcorr_core.document.section import Document, Section
from matcorr_core.document.table import Table
from matcorr_core.figures.files import PICTURE_FORMATS, printed


def document_of(charts):
    source = Provenance("Source: test.")
    plots = [Plot([Bars([1, length])], y=Rows(["Oil", "Banks"])) for length in range(charts)]
    pictures = tuple(Chart(f"c{place}", f"Finding {place}", "", source, [plot]) for place, plot in enumerate(plots))
    settings = Table.of_rows("settings", "Settings", ["Setting"], [["none"]])
    return Document("Title", source, Section("Answer"), (Section("All", pictures=pictures),), settings, Script("", ""))


def assert_whole(document, slides):
    """The files are those that one process would make, and each slide has its own picture."""
    alone = [printed(replace(picture), PICTURE_FORMATS) for picture in document.pictures]
    assert [printed(picture) for picture in document.pictures] == alone
    shapes = [shape for slide in Presentation(io.BytesIO(slides)).slides for shape in slide.shapes]
    assert [shape.image.blob for shape in shapes if hasattr(shape, "image")] == [each.files["png"] for each in alone]


def test_other_processes_make_the_same_pictures_and_slides_whatever_else_they_print(monkeypatch, tmp_path):
    (tmp_path / "sitecustomize.py").write_text("print('A banner', end='', flush=True)")
    monkeypatch.syspath_prepend(tmp_path)
    document = document_of(3)
    with Printer(2) as printer, monkeypatch.context() as patch:
        patch.setattr("matcorr_core.figures.printed.page.Page", None)
        patch.setattr("matcorr_core.export.slides._Deck", None)
        wait_for_slides = printer.start_slides(document)
        printer.finish(lambda *_: None)
        slides = wait_for_slides()
    assert_whole(document, slides)


def test_a_long_queue_is_shared_from_its_back():
    document, drawing = document_of(6), []
    with Printer(1) as printer:
        wait_for_slides = printer.start_slides(document)
        printer.finish(lambda _, name: drawing.append(name))
        assert printer._jobs[document.pictures[-1]].cancelled()
        assert_whole(document, wait_for_slides())
    assert drawing == ["c5", "c4", "c3", "c2", "c1", "c0"]


def test_all_is_still_made_when_the_other_process_dies():
    document = document_of(1)
    with Printer(1) as printer:
        printer._processes[0].kill()
        wait_for_slides = printer.start_slides(document)
        printer.finish(lambda *_: None)
        assert printer._jobs[document.pictures[0]].exception() is not None
        assert_whole(document, wait_for_slides())


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("compare a.csv --out results", True),
        ("world --ou=results a.csv", True),
        ("compare a.csv --json", False),
        ("compare a.csv --out", False),
        ("update a.matcorr world --out c.matcorr", False),
    ],
)
def test_processes_start_only_for_a_command_that_writes_pictures(line, expected):
    assert _writes_pictures(line.split()) == expected


def test_the_processes_can_start_before_the_library_is_loaded():
    program = "import sys, matcorr_app.cli; sys.exit('numpy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", program], cwd=Path(__file__).parents[2]).returncode == 0
