"""The Upload tab: take files, and say what came of them."""

import streamlit as st

from matcorr_app import state
from matcorr_app.text import plain
from matcorr_app.views.data import upload_state
from matcorr_app.views.data.reading_options import how_it_was_read
from matcorr_app.views.data.reading_questions import ask
from matcorr_app.views.data.study import load_study
from matcorr_app.views.data.upload_state import Upload
from matcorr_app.views.frame.sidebar import PAGES
from matcorr_app.widgets import control, download, show_table
from matcorr_core.document.provenance import Provenance
from matcorr_core.document.table import INTEGER, PERCENT, Columns, Table
from matcorr_core.panel.suspects import KINDS
from matcorr_core.readers import File, template_csv
from matcorr_core.readers.questions import LabelQuestion, Question
from matcorr_core.readers.reading import Reading
from matcorr_core.studies.format import EXTENSION
from matcorr_core.text import count


def upload_section() -> None:
    """The uploader and the template, then a question, an error, or how the files were read."""
    st.file_uploader(
        "Returns or index levels: CSV, text, Excel, Parquet or zip, in one file or several",
        accept_multiple_files=True,
        key="upload-files",
        on_change=_take_files,
    )
    upload = upload_state.current()
    if upload is None:
        _offer_template()
        return
    if upload.is_due:
        with st.spinner(f"Reading {count(len(upload.files), 'file')}…"):
            upload_state.read(upload)
        st.rerun()
    if upload.problem:
        ask(upload.problem, upload)
        st.caption(plain(f"Still in use: {state.panel().source}."))
        if not isinstance(upload.problem, Question | LabelQuestion):
            _offer_template()
    elif upload.reading:
        _show_outcome(upload.reading)
    # One container whatever stands above it, so that the expanders stay open through a re-reading.
    with st.container(key="upload-details"):
        _show_suspects(upload)
        how_it_was_read(upload)


def _offer_template() -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        download("Template", template_csv, "matcorr-template.csv", key="template")
        st.caption(
            "Most layouts work as they are: long or wide, a file or a sheet a country, single stocks, and vendors' "
            "exports. The template shows the simplest, with made-up numbers."
        )


def _take_files() -> None:
    files = [File(file.name, file.getvalue()) for file in st.session_state["upload-files"]]
    if files and files[-1].name.lower().endswith(f".{EXTENSION}"):
        load_study(files[-1].data, files[-1].name)
    else:
        upload_state.start(files)


def _show_outcome(reading: Reading) -> None:
    summaries = " ".join(dict.fromkeys(report.summary for report in reading.reports))
    with st.container(horizontal=True, vertical_alignment="center"):
        st.success(plain(f"Loaded {reading.panel.source}. {summaries}"))
        st.page_link(PAGES["Overview"].script, label="See the result", icon=":material/arrow_forward:")
    if reading.currency_warning:
        st.warning(plain(reading.currency_warning))


def _show_suspects(upload: Upload) -> None:
    if upload.reading is None or upload.reading.suspects.empty:
        return
    suspects = upload.reading.suspects
    is_dropped = upload.options.drop_suspects
    title = f"{count(len(suspects), 'suspect value')}, {'left out' if is_dropped else 'still in the data'}"
    with st.expander(title, expanded=True, icon=":material/warning:"):
        control(
            st.toggle,
            "Leave them out",
            key="drop-suspects",
            shows=is_dropped,
            then=lambda drop: upload_state.override({"drop_suspects": drop}),
        )
        columns: Columns = {
            "Suspect": (suspects["suspect"], None),
            "Country": (suspects["country"], None),
            "Industry": (suspects["industry"], None),
            **({"Stock": (suspects["ticker"], None)} if suspects["ticker"].any() else {}),
            "Date": (suspects["date"].astype(str), None),
            "Periods": (suspects["periods"], INTEGER),
            "Return": (suspects["return"], PERCENT),
        }
        causes = " ".join(KINDS[kind] for kind in suspects["suspect"].unique())
        show_table(Table.of("suspects", "Suspect values", columns, causes), Provenance.of(upload.reading.panel))
