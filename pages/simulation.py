"""Simulation: what would my data detect, and how do the published tests behave where the truth is known?"""

import streamlit as st

from matcorr_app import shell
from matcorr_app.views.frame.advanced import all_settings
from matcorr_app.views.simulation.results import show_detectable, show_experiment
from matcorr_app.widgets import how_computed

with shell.page("Simulation", advanced=all_settings):
    with st.container(), shell.messages(link_to_data=True):
        show_detectable()

    st.subheader("The published tests, where the truth is known", anchor=False)
    with st.container(), shell.messages():
        show_experiment()

    how_computed(
        "**The smallest difference** comes from each pair's standard error in your comparison, and the bar that the "
        "pair has to clear when guarding against any false pair. It is an approximation, averaged over the pairs, "
        "and on the hopeful side with only four countries a group.\n\n"
        "**The experiments** draw new returns in every run and give the same draws to every method. *False alarms* "
        "is the share of runs that reject when there is nothing to find, and *detections* the share that reject when "
        "a few pairs differ. *Right pairs found* scores the pairs flagged against 25 planted ones: 100% means all of "
        "them and no others.\n\n"
        "**Fitted to my data** takes each side's correlations between industries and between periods from your "
        "returns. For false alarms, both sides get the mean of the two correlation matrices.\n\n"
        "`matcorr simulate` reruns the paper's whole tables, on several cores, and resumes if interrupted."
    )
