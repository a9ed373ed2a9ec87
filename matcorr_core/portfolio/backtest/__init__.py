"""The walk forward through past returns."""
