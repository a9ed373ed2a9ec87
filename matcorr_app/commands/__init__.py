"""The subcommands of ``matcorr``, one a module."""

#: The exit code after a message on standard error.
BAD_INPUT = 2
