"""One HTML file that opens offline and prints well."""

import base64
from collections.abc import Sequence

import jinja2

from matcorr_core.analysis.compare.analysis import Analysis
from matcorr_core.analysis.compare.verdict import verdict
from matcorr_core.analysis.describe import settings_table
from matcorr_core.document.heatmap import Heatmap
from matcorr_core.export.sections import Section
from matcorr_core.figures.heatmap_files import font_advice, heatmap_file

#: Tables are sorted with what matters first, and a committee reads no further.
_MOST_ROWS = 30


def report_html(analysis: Analysis, sections: Sequence[Section]) -> str:
    """The report. It holds no script and refers to no other file."""
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("matcorr_core.export"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    return environment.get_template("report.html").render(
        names=analysis.names,
        provenance=analysis.provenance,
        verdict=verdict(analysis),
        sections=sections,
        settings=settings_table(analysis),
        most_rows=_MOST_ROWS,
        picture=_data_address,
    )


def _data_address(heatmap: Heatmap) -> str:
    # An SVG leaves its letters to the reader's own fonts, which is the way out when this computer lacks some.
    file_format, kind = ("svg", "svg+xml") if font_advice(heatmap) else ("png", "png")
    return f"data:image/{kind};base64,{base64.b64encode(heatmap_file(heatmap, file_format, dpi=150)).decode()}"
