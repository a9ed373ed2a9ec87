"""Saved data and choices."""
