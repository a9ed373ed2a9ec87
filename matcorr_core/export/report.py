"""One HTML file that opens offline and prints well: a brief of one page, and an appendix."""

import base64

import jinja2

from matcorr_core.document.section import Document, Picture
from matcorr_core.figures.files import font_advice, picture_file

#: Tables are sorted with what matters first, and a committee reads no further.
_MOST_ROWS = 30


def report_html(document: Document) -> bytes:
    """The report. It holds no script and refers to no other file."""
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("matcorr_core.export"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    template = environment.get_template("report.html")
    return template.render(document=document, most_rows=_MOST_ROWS, address=data_address).encode()


def data_address(picture: Picture) -> str:
    """The picture itself as the address of an image."""
    # An SVG leaves its letters to the reader's own fonts, which is the way out when this computer lacks some.
    file_format, kind = ("svg", "svg+xml") if font_advice(picture) else ("png", "png")
    return f"data:image/{kind};base64,{base64.b64encode(picture_file(picture, file_format)).decode()}"
