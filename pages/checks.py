"""Checks."""

from matcorr_app import shell

with shell.page("Checks"):
    pass
