"""Stage 2: cells as dates and numbers."""
