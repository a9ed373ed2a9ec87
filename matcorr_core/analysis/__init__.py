"""The one analysis path that the dashboard, the command line and the report share."""
