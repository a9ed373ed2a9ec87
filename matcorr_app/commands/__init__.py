"""The subcommands of ``matcorr``, one a module."""
