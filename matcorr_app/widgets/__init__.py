"""What every page is built from."""

from matcorr_app.widgets.content import (
    download,
    headline,
    how_computed,
    show_notes,
    show_picture,
    show_section,
    show_side_by_side,
    show_table,
    show_warnings,
    show_words,
)
from matcorr_app.widgets.controls import choice, control, date_range, refusing, setting

__all__ = [
    "choice",
    "control",
    "date_range",
    "download",
    "headline",
    "how_computed",
    "refusing",
    "setting",
    "show_notes",
    "show_picture",
    "show_section",
    "show_side_by_side",
    "show_table",
    "show_warnings",
    "show_words",
]
