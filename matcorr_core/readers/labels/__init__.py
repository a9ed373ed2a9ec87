"""Stage 4: a country and an industry for every series."""
