"""Stage 5: labelled numbers as one return a series and period."""
