"""Measurements of how far a comparison can be trusted."""
