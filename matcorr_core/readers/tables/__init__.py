"""Stage 3: the tables in a grid, and what each column holds."""
