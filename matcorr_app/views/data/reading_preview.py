"""The reading of an upload: its first rows as they were, each column's role, and the series that came of them."""

from functools import partial
from typing import Any

import pandas as pd
import streamlit as st

from matcorr_app.text import plain
from matcorr_app.views.data import upload_state
from matcorr_app.views.data.reading_words import ROLES
from matcorr_app.views.data.upload_state import Upload
from matcorr_app.widgets import control, show_picture
from matcorr_core.analysis.growth import growth_chart
from matcorr_core.readers.formats.grid import column_letters
from matcorr_core.readers.options import COLUMN_KINDS, COLUMN_ROLES, FileOptions
from matcorr_core.readers.report import FileReport, Preview

_COLUMNS_A_PAGE, _CONTROL_PIXELS = 12, 190


def show_preview(upload: Upload) -> FileReport:
    """One table of one file, which the user picks if there are several. Returns that file's report."""
    tables = [(report, preview) for report in upload.reports for preview in report.previews]
    if not tables:
        return upload.reports[-1] if upload.reports else FileReport("")
    places = [preview.place for _, preview in tables]
    with st.container(border=True):
        with st.container(horizontal=True, vertical_alignment="center"):
            st.markdown("**The reading**", width="stretch")
            # Reading stops at a fault, so the last table is the one to look at.
            shown = _pick("Table", places, len(tables) - 1 if upload.problem else 0, key="shown-table")
            report, preview = tables[shown]
            pages = _pages(preview)
            titles = [f"Columns {column_letters(page[0])} to {column_letters(page[-1])}" for page in pages]
            columns = pages[_pick("Columns", titles, 0, key=f"shown-columns-{shown}")]
        _show_rows(preview, columns)
        with st.container(horizontal=True, vertical_alignment="bottom"):
            for column in columns:
                _role_control(preview, column, upload, report.name)
        if len(upload.files) > 1:
            st.checkbox("A new role holds for every file", key="roles-for-all")
        if upload.latest:
            show_picture(growth_chart(upload.latest.panel))
    return report


def _pick(label: str, names: list[str], first: int, *, key: str) -> int:
    if len(names) == 1:
        return 0
    options = range(len(names))
    key = f"{key}-{len(names)}-{first}"
    return st.selectbox(label, options, first, names.__getitem__, key=key, label_visibility="collapsed", width=300)


def _pages(preview: Preview) -> list[list[int]]:
    """The columns that have a cell or a role, a few at a time."""
    filled = [
        column
        for column in range(len(preview.names))
        if column in preview.roles or any(row[column] for row in preview.rows.values())
    ]
    return [filled[start : start + _COLUMNS_A_PAGE] for start in range(0, len(filled), _COLUMNS_A_PAGE)]


def _show_rows(preview: Preview, columns: list[int]) -> None:
    frame = pd.DataFrame.from_dict(preview.rows, orient="index")[columns]
    headings = [f"{column_letters(column)}: {_role_words(preview.roles.get(column, 'ignore'))}" for column in columns]
    st.dataframe(frame.set_axis(headings, axis=1), height="content", row_height=28, alt="The first rows, as they were")
    if preview.is_turned:
        st.caption("The dates run along a row, so the table is shown with its rows as columns.")


def _role_control(preview: Preview, column: int, upload: Upload, file: str) -> None:
    role, name = preview.roles.get(column, "ignore"), preview.names[column]
    letters = column_letters(column)
    control(
        st.selectbox,
        letters if name == f"column {letters}" else f"{letters}: {plain(name)}",
        list(dict.fromkeys([*ROLES, role])),
        key=f"role-{preview.place}-{column}-{role}",
        shows=role,
        then=partial(_give_role, name, role, upload, file),
        format_func=_role_words,
        width=_CONTROL_PIXELS,
    )


def _role_words(role: str) -> str:
    return ROLES.get(role, role.capitalize())


def _give_role(name: str, old: str, upload: Upload, file: str, new: str) -> None:
    file = "" if st.session_state.get("roles-for-all") or len(upload.files) == 1 else file
    upload_state.override(_role_changes(name, old, new, upload.options.for_file(file)), file)


def _role_changes(name: str, old: str, new: str, options: FileOptions) -> dict[str, Any]:
    """The keywords that take a column from its old role to a new one."""
    changes: dict[str, Any] = {f"{role}_column": None for role in COLUMN_ROLES if options.column_for(role) == name}
    kinds = {other: kind for other, kind in options.columns.items() if other != name}
    if new in COLUMN_KINDS:
        # The only series stays the only one when it is said to be of another kind.
        if new != "ignore" and old != "ignore":
            changes.pop("value_column", None)
        return changes | {"columns": kinds | {name: new}}
    return changes | {"columns": kinds, f"{new}_column": name}
