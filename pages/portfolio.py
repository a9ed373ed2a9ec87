"""Portfolio."""

from matcorr_app import shell

with shell.page("Portfolio"):
    pass
