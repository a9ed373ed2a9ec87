import base64
import csv
import io
import zipfile
from dataclasses import replace
from html.parser import HTMLParser

import openpyxl
import pytest
from PIL import Image
from pptx import Presentation

from matcorr_core.analysis.checks import checks_section
from matcorr_core.analysis.compare.analysis import Analysis
from matcorr_core.analysis.compare.tables import pairs_table
from matcorr_core.analysis.compare.verdict import verdict
from matcorr_core.analysis.portfolio.sections import PAPER_WEIGHTS
from matcorr_core.analysis.whole import whole_document
from matcorr_core.document.palette import INK
from matcorr_core.document.provenance import SIMULATED, Provenance
from matcorr_core.export.csv_file import table_csv
from matcorr_core.export.folder import document_zip
from matcorr_core.export.workbook import table_xlsx
from matcorr_core.portfolio.settings import PortfolioSettings
from tests.panels import AWKWARD, AWKWARD_GROUPS, awkward_panel, quick_analysis


@pytest.fixture(scope="module")
def analysis():
    return quick_analysis(awkward_panel())


@pytest.fixture(scope="module")
def files(analysis):
    archive = zipfile.ZipFile(io.BytesIO(document_zip(whole_document(analysis), b"")))
    assert len(set(archive.namelist())) == len(archive.namelist())
    return {name: archive.read(name) for name in archive.namelist()}


@pytest.fixture(scope="module")
def workbook(files):
    return openpyxl.load_workbook(io.BytesIO(files["workbook.xlsx"]))


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.addresses, self.texts = set(), [], []
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.addresses += [value for name, value in attributes if name in ("src", "href")]

    def handle_data(self, data):
        self.texts.append(data.strip())


def rows(content):
    return list(csv.reader(io.StringIO(content.decode("utf-8-sig"))))


def test_the_bundle_holds_every_kind_of_export(files):
    expected = {"report.html", "workbook.xlsx", "study.matcorr", "reproduce.py", "pairs.csv", "weights.csv"}
    assert expected | {"backtest.csv", "heatmap.png", "heatmap.svg", "heatmap.pdf", "paper-heatmap.png"} <= set(files)


def test_the_report_is_self_contained_and_keeps_labels_as_text(files, analysis):
    page = Page(files["report.html"].decode())
    assert {address[:11] for address in page.addresses} == {"data:image/"}
    assert not page.tags & {"script", "link", "a", "iframe"}
    assert {*AWKWARD, *AWKWARD_GROUPS, "<i>=source</i>.csv", verdict(analysis).headline} <= set(page.texts)
    assert {"Minimum-variance weights", "How far to trust this", "Data and settings"} <= set(page.texts)


def test_no_csv_cell_can_run_as_a_formula(files):
    def is_number(cell):
        return cell.lstrip("-")[:1].isdigit()

    cells = {cell for name in files if name.endswith(".csv") for row in rows(files[name]) for cell in row}
    assert not [cell for cell in cells if cell.startswith(tuple("=+-@")) and not is_number(cell)]
    assert {"'=1+1", "Énergie 银行"} <= cells


def test_csv_numbers_keep_every_digit(files, analysis):
    differences = [float(row[5]) for row in rows(files["pairs.csv"])[1:]]
    assert differences == pairs_table(analysis.findings).frame["Difference"].tolist()


def test_the_workbook_holds_no_formula_and_no_link(workbook):
    cells = [cell for sheet in workbook for row in sheet.iter_rows() for cell in row]
    assert not [cell for cell in cells if cell.data_type == "f" or (cell.hyperlink and cell.hyperlink.target)]
    assert set(AWKWARD) <= {cell.value for cell in cells}


def test_the_workbook_has_real_numbers_formats_and_frozen_headers(workbook):
    weights = [row[2] for row in workbook["Weights"].iter_rows(min_row=5)]
    assert sum(cell.value for cell in weights) == pytest.approx(1)
    assert {cell.number_format for cell in weights} == {"0.0%"}
    assert {sheet.freeze_panes for sheet in workbook.worksheets[1:]} == {"B5"}


def test_the_sign_matrix_is_the_support_in_colour(workbook, analysis):
    sheet, support = workbook["Heatmap"], analysis.calibrated.support()
    labels = [cell.value for cell in sheet[4][1:7]]
    for row in sheet.iter_rows(min_row=5, max_row=10, max_col=7):
        for label, cell in zip(labels, row[1:], strict=True):
            assert (cell.value or 0) == support.loc[row[0].value, label]
            assert (cell.fill.fgColor.rgb == "FFD55E00") == (cell.value == 1)


def test_simulated_data_is_labelled_in_tables(analysis):
    table, provenance = pairs_table(analysis.findings), Provenance.of(replace(awkward_panel(), simulated=True))
    assert rows(table_csv(table, provenance))[1][-1] == SIMULATED
    assert SIMULATED in openpyxl.load_workbook(io.BytesIO(table_xlsx(table, provenance))).active["A2"].value
    assert provenance.file_name("pairs", "csv") == "simulated-pairs.csv"


def test_limits_that_cannot_be_met_cost_only_their_own_section(analysis):
    capped = Analysis(analysis.fit, replace(analysis.settings, portfolio=PortfolioSettings(max_weight=0.05)))
    sections = {section.title: section for section in whole_document(capped, backtest=False).sections}
    assert "reach only 30%" in sections["Minimum-variance weights"].warnings[0]
    assert sections[PAPER_WEIGHTS].extras
    assert sections["The comparison, pair by pair"].tables


def test_the_workbook_opens_on_the_verdict_with_a_link_to_every_sheet(workbook, analysis):
    summary, *sheets = workbook.worksheets
    assert summary["A4"].value == verdict(analysis).headline
    links = [cell.hyperlink.location for cell in summary["A"] if cell.hyperlink]
    assert links == [f"'{sheet.title}'!A1" for sheet in sheets]


def test_a_matrix_sheet_holds_each_pairs_own_number(workbook, analysis):
    sheet, (expected, _) = workbook["Correlations first"], analysis.calibrated.correlations
    assert sheet["C5"].value == pytest.approx(expected.loc[sheet["A5"].value, sheet["C4"].value])


def test_the_brief_holds_what_could_have_been_missed_and_its_pictures(files, analysis):
    brief = Page(files["report.html"].decode().partition("</section>")[0])
    assert {verdict(analysis).missed, analysis.provenance.text} <= set(brief.texts)
    assert checks_section(analysis).sentences[0] in brief.texts
    _, *charts = (Image.open(io.BytesIO(base64.b64decode(address.partition(",")[2]))) for address in brief.addresses)
    millimetres = [25.4 * chart.width / chart.info["dpi"][0] for chart in charts]
    # Each gets 89 mm of an A4 page, and its type is drawn at 10.5 points.
    assert [10.5 * 89 / width >= 5 for width in millimetres] == [True, True]


def test_a_slides_table_has_its_whole_caption_beneath_it(files, analysis):
    tables = [section.tables[0] for section in whole_document(analysis).sections if section.tables]
    deck = Presentation(io.BytesIO(files["slides.pptx"]))
    grids = [(slide, shape) for slide in deck.slides for shape in slide.shapes if shape.has_table]
    assert any("Flagged: " in table.caption for table in tables)
    for table, (slide, grid) in zip(tables, grids, strict=True):
        beneath = [shape.text for shape in slide.shapes if shape.top >= grid.top + grid.height]
        assert table.caption in ("", *beneath)


def test_each_slide_has_a_finding_and_the_source_and_tables_can_be_edited(files, analysis):
    deck = Presentation(io.BytesIO(files["slides.pptx"]))
    assert deck.slide_width * 9 == deck.slide_height * 16
    titles = [slide.shapes.title.text for slide in deck.slides]
    assert titles[:2] == [verdict(analysis).headline, analysis.findings.title]
    for slide in deck.slides:
        assert any("Source: <i>=source</i>.csv" in shape.text for shape in slide.shapes if shape.has_text_frame)
        assert all(shape.top + shape.height <= deck.slide_height for shape in slide.shapes)
    table = next(shape.table for slide in deck.slides for shape in slide.shapes if shape.has_table)
    cells = [[cell.text for cell in row.cells] for row in table.rows]
    assert cells[1:] == pairs_table(analysis.findings).as_text(len(cells) - 1).to_numpy().tolist()


def test_a_slides_table_has_bold_headings_and_its_numbers_on_the_right(files):
    deck = Presentation(io.BytesIO(files["slides.pptx"]))
    table = next(shape.table for slide in deck.slides for shape in slide.shapes if shape.has_table)
    column = [cell.text for cell in table.rows[0].cells].index("Difference")
    cells = table.cell(0, column), table.cell(1, column), table.cell(1, 0)
    paragraphs = [paragraph for cell in cells for paragraph in cell.text_frame.paragraphs]
    assert [paragraph.alignment.name for paragraph in paragraphs] == ["RIGHT", "RIGHT", "LEFT"]
    fonts = [paragraph.runs[0].font for paragraph in paragraphs]
    assert [font.bold for font in fonts] == [True, False, False]
    assert {(font.name, f"#{font.color.rgb}") for font in fonts} == {("Arial", INK.upper())}
    assert all(10 <= font.size.pt <= 13 for font in fonts)
