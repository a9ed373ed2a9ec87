"""Pictures for files and slides, drawn with Matplotlib."""
