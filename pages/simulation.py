"""Simulation."""

from matcorr_app import shell

with shell.page("Simulation"):
    pass
