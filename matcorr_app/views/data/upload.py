"""The Upload tab: take files, and say what came of them."""

import streamlit as st

from matcorr_app import state
from matcorr_app.text import plain
from matcorr_app.views.data import add_data, upload_state
from matcorr_app.views.data.reading_options import how_it_was_read
from matcorr_app.views.data.reading_preview import show_preview
from matcorr_app.views.data.reading_questions import ask
from matcorr_app.views.data.study import load_study
from matcorr_app.views.data.upload_state import Upload
from matcorr_app.views.frame.sidebar import PAGES
from matcorr_app.widgets import control, download, show_table, show_warnings
from matcorr_core.document.provenance import Provenance
from matcorr_core.document.table import INTEGER, PERCENT, Columns, Table
from matcorr_core.panel.coverage import FEWEST_TO_CORRELATE, limitation, shortfall
from matcorr_core.panel.suspects import KINDS
from matcorr_core.readers import File, template_csv
from matcorr_core.readers.labels.whole_market import WHOLE_MARKET
from matcorr_core.readers.questions import LabelQuestion, Question
from matcorr_core.readers.reading import Reading
from matcorr_core.studies.format import is_study_name
from matcorr_core.text import count

_PASTED = "Pasted cells"


def upload_section() -> None:
    """The uploader and a box for pasted cells, then what came of the reading, and the reading itself."""
    key = upload_state.uploader_key()
    st.file_uploader(
        "Returns or index levels: CSV, text, Excel, Parquet or zip, in one file or several",
        accept_multiple_files=True,
        key=key,
        on_change=_take_files,
        args=(key,),
    )
    _paste_box()
    upload = upload_state.current()
    if upload is None:
        _offer_template()
        return
    if upload.is_due:
        with st.spinner(f"Reading {count(len(upload.files), 'file')}…"):
            upload_state.read(upload)
        st.rerun()
    # Two containers whatever they hold, so that the expanders stay open through a re-reading.
    with st.container(key="upload-outcome"):
        _show_outcome(upload)
    with st.container(key="upload-details"):
        report = show_preview(upload)
        _show_suspects(upload)
        how_it_was_read(upload, report)


def _paste_box() -> None:
    def take() -> None:
        cells = st.session_state["pasted-cells"]
        if cells.strip():
            upload_state.start([File(_PASTED, cells.encode())])

    with st.expander("Or paste cells from Excel", icon=":material/content_paste:"), st.form("paste", border=False):
        st.text_area("Copy the table with its header and its dates, and paste it here", key="pasted-cells")
        st.form_submit_button("Read these cells", on_click=take)


def _offer_template() -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        download("Template", template_csv, "matcorr-template.csv", key="template")
        st.caption(
            "Most layouts work as they are: long or wide, a file or a sheet a country, single stocks, and vendors' "
            "exports. The template shows the simplest, with made-up numbers."
        )


def _take_files(key: str) -> None:
    files = [File(file.name, file.getvalue()) for file in st.session_state[key]]
    if files and is_study_name(files[-1].name):
        load_study(files[-1].data, files[-1].name)
        upload_state.empty_uploader()
    else:
        upload_state.start(files)


def _show_outcome(upload: Upload) -> None:
    reading = upload.latest
    if reading and not upload.too_little:
        _show_loaded(reading)
        return
    is_asking = isinstance(upload.problem, Question | LabelQuestion)
    dates = sum(preview.dates for report in upload.reports for preview in report.previews)
    if is_asking and 0 < dates < FEWEST_TO_CORRELATE and len(upload.reports) == len(upload.files):
        # No answer would help.
        is_asking = False
        needed = f"A correlation needs at least {FEWEST_TO_CORRELATE}."
        st.warning(f"The data has {count(dates, 'date')}, which is too little for any analysis. {needed}")
    elif upload.problem:
        ask(upload.problem, upload)
    elif reading:
        held = f"{reading.panel.source} holds {reading.panel.describe()}"
        st.warning(plain(f"{held}, which is too little for any analysis. {shortfall(reading.panel)}"))
    if not upload.is_loaded and not is_asking:
        add_data.offer(upload.files)
    st.caption(plain(f"Still in use: {state.panel().source}."))
    if not upload.reports or not upload.reports[-1].previews:
        _offer_template()


def _show_loaded(reading: Reading) -> None:
    summaries = " ".join(dict.fromkeys(report.summary for report in reading.reports))
    with st.container(horizontal=True, vertical_alignment="center"):
        st.success(plain(f"Loaded {reading.panel.source}. {summaries} Check the reading below before you go on."))
        st.page_link(PAGES["Overview"].script, label="See the result", icon=":material/arrow_forward:")
    whole_markets = [note for note in reading.notes if note.startswith(WHOLE_MARKET)]
    show_warnings(filter(None, [limitation(reading.panel), reading.currency_warning, *whole_markets]))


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
