"""Pictures as files. Matplotlib is slow to import, so it is loaded only when it is needed."""

from dataclasses import dataclass
from weakref import WeakKeyDictionary

from matcorr_core.document.chart import Chart
from matcorr_core.document.section import Picture

PICTURE_FORMATS = ("png", "svg", "pdf")


@dataclass(frozen=True)
class Printed:
    """A picture's file in each format, and the shares of its height that the titles and the source line take."""

    files: dict[str, bytes]
    heading_share: float
    footer_share: float


#: The report, the slides and the folder all show the same pictures.
_PRINTED: WeakKeyDictionary[Picture, Printed] = WeakKeyDictionary()


def printed(picture: Picture, formats: tuple[str, ...] = ("png",)) -> Printed:
    """``picture`` in at least these ``formats``, kept for as long as the picture lives."""
    known = _PRINTED.get(picture)
    if known is None or not set(formats) <= set(known.files):
        from matcorr_core.figures.printed.page import Page

        page = Page(picture)
        files = dict(known.files) if known else {}
        files |= {name: page.saved(name) for name in formats if name not in files}
        known = _PRINTED[picture] = Printed(files, page.heading_share, page.footer_share)
    return known


def exported(picture: Picture) -> Printed:
    """``picture`` as a folder gets it. A narrow chart repeats another for the brief, and needs only its PNG."""
    return printed(picture, ("png",) if isinstance(picture, Chart) and picture.narrow else PICTURE_FORMATS)


def keep_printed(picture: Picture, drawn: Printed) -> None:
    """Take over a drawing that was made elsewhere."""
    _PRINTED[picture] = drawn


def picture_file(picture: Picture, file_format: str) -> bytes:
    """The picture with its title, legend and source line, in one of `PICTURE_FORMATS`."""
    return printed(picture, (file_format,)).files[file_format]


def font_advice(picture: Picture) -> str | None:
    """What to tell the user if some characters would come out as boxes."""
    # Matplotlib's own font has the Latin and Greek letters, punctuation, and the signs of mathematics.
    if all(ord(letter) < 0x250 or letter in "τ–—−‘’“”…≥≤◆" for letter in picture.all_text):
        return None
    from matcorr_core.figures.printed.fonts import fonts_for

    missing = fonts_for(picture.all_text)[1]
    if not missing:
        return None
    return (
        f"No font on this computer can draw {missing[:8]}, so the PNG and PDF show boxes there. "
        "Use the SVG, or install a font that has them, such as Noto Sans CJK."
    )
