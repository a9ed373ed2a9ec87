"""Ask what the reader could not tell."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import pandas as pd
import streamlit as st

from matcorr_app.text import plain
from matcorr_app.views.data import upload_state
from matcorr_app.views.data.reading_words import choice_words
from matcorr_app.views.data.upload_state import Upload
from matcorr_core.errors import InputError
from matcorr_core.readers import File
from matcorr_core.readers.questions import LabelQuestion, Question
from matcorr_core.readers.tables.text_tables import read_labels
from matcorr_core.text import listing

#: These are faults in the file, with a way round them, where the other questions are mere doubts.
_FAULTS = {
    "missing": "Correct the file and upload it again, or read that text as a gap.",
    "duplicates": "Delete one of the two and upload the file again, or choose which to keep.",
    "skip_sheets": "Or read the other sheets without it.",
}
_PROMPTS = {"value_column": "Which column is to be read?", "columns": "What should be done with them?"}
_MOST_BUTTONS = 12

#: Takes changes to the reading options, and the file that they are for or else the empty string.
Override = Callable[[Mapping[str, Any], str], None]


def ask(problem: InputError, upload: Upload, override: Override = upload_state.override, key: str = "") -> None:
    """A button for each answer, a table for missing labels, or else the plain error.

    ``override`` takes the answer. ``key`` starts every widget's key, so that two tabs can each ask.
    """
    if isinstance(problem, Question):
        _ask_choice(problem, upload, override, key)
    elif isinstance(problem, LabelQuestion):
        st.warning(plain(f"{problem.cause} Give the series that you want a country and an industry."))
        series = {name: (country, "") for name, country in problem.series.items()}
        label_editor(series, upload, problem.file, override, key)
    else:
        st.error(plain(problem))


def label_editor(
    series: Mapping[str, tuple[str, str]],
    upload: Upload,
    file: str,
    override: Override = upload_state.override,
    key: str = "",
) -> None:
    """A table in which to type each series' country and industry, and two ways to bring many labels at once."""
    given = upload.options.for_file(file).labels
    rows = [(name, *given.get(name, label)) for name, label in series.items()]
    with st.form(f"{key}labels-{file}", border=False):
        edited = st.data_editor(
            pd.DataFrame(rows, columns=["Series", "Country", "Industry"]),
            hide_index=True,
            disabled=["Series"],
            height="content" if len(rows) <= 8 else 320,
            alt="The country and industry of each series",
        )
        st.caption("Series with the same labels are averaged; one without an industry is left out.")
        first, second = st.columns(2)
        pasted = first.text_area("Or paste a table: series, country (optional), industry", key=f"{key}pasted-labels")
        uploaded = second.file_uploader("Or upload such a table", key=f"{key}label-file")
        is_submitted = st.form_submit_button("Use these labels")
    if not is_submitted:
        return
    typed = {name: (country, industry) for name, country, industry in edited.fillna("").itertuples(index=False)}
    table = File(uploaded.name, uploaded.getvalue()) if uploaded else File("The pasted table", pasted.encode())
    try:
        listed = read_labels(table) if uploaded or pasted.strip() else {}
    except InputError as error:
        st.error(plain(error))
        return
    known = {name for report in upload.reports for name in report.series} | set(series)
    if listed and known.isdisjoint(listed):
        st.error(plain(f"{table.name} names none of the series. Its first column must have {listing(series)}."))
        return
    # A table serves every file, and beats what is typed.
    own = {name: label for name, label in {**given, **typed}.items() if name not in listed}
    override({"labels": {**upload.options.labels, **listed}}, "")
    override({"labels": own | listed}, file)
    st.rerun()


def _ask_choice(question: Question, upload: Upload, override: Override, key: str) -> None:
    if question.keyword in _FAULTS:
        st.error(plain(f"{question.cause} {_FAULTS[question.keyword]}"))
    else:
        is_choice = len(question.choices) > 1 or question.otherwise
        prompt = _PROMPTS.get(question.keyword, "Which is it?" if is_choice else "Or read it another way:")
        st.warning(plain(f"{question.cause} {prompt}"))

    def answer(asked: Question, choice: str) -> None:
        file = "" if st.session_state.get(f"{key}answer-all") else asked.file
        override(asked.answer(choice, upload.options.for_file(file)), file)

    answers = [(question, choice) for choice in question.choices[:_MOST_BUTTONS]]
    other = question.otherwise
    while other:
        answers += [(other, choice) for choice in other.choices]
        other = other.otherwise
    with st.container(horizontal=True, vertical_alignment="center"):
        for position, (asked, choice) in enumerate(answers):
            words = "They are separate series" if asked.keyword == "layout" else choice_words(asked.keyword, choice)
            st.button(plain(words), on_click=partial(answer, asked, choice), key=f"{key}answer-{position}")
        if question.file:
            st.checkbox("The same in every file", key=f"{key}answer-all")
