"""Data: what am I analysing?"""

import streamlit as st

from matcorr_app import shell, state
from matcorr_app.views.data.add_data import ADD_DATA, TABS, add_data_section
from matcorr_app.views.data.changes import undo_offer, what_changed
from matcorr_app.views.data.downloads import download_forms
from matcorr_app.views.data.examples import example_buttons
from matcorr_app.views.data.relabel import merge_section, regroup_section, well_covered_button
from matcorr_app.views.data.selection import mode_control, side_controls, window_controls
from matcorr_app.views.data.study import studies_section
from matcorr_app.views.data.upload import upload_section
from matcorr_app.widgets import choice, headline, show_picture
from matcorr_core.analysis.compare.selection import cut_sides
from matcorr_core.analysis.coverage import coverage_heatmap, coverage_sentence

with shell.page("Data"):
    panel = state.panel()
    headline(coverage_sentence(panel))
    undo_offer()

    labels = ["Upload", ADD_DATA, "Download", "Examples", "Open study"]
    upload, add_data, download, examples, study = st.tabs(labels, key=TABS, on_change="rerun")
    with upload, shell.messages():
        upload_section()
    with add_data, shell.messages():
        add_data_section()
        if add_data.open:
            what_changed()
    with download, shell.messages():
        download_forms()
    with examples:
        example_buttons()
    with study, shell.messages():
        studies_section()

    st.subheader("What to compare", anchor=False)
    mode_control()
    side_controls()
    window_controls()
    with shell.messages():
        cut_sides(panel, state.settings().selection)
    with st.expander("Regroup countries", icon=":material/public:"):
        regroup_section()
    with st.expander("Rename or merge industries", icon=":material/merge:"):
        merge_section()

    st.subheader("Coverage", anchor=False)
    well_covered_button()
    across = choice("Coverage", ("By industry", "By date"), key="coverage")
    show_picture(coverage_heatmap(panel, "industries" if across == "By industry" else "dates"))
