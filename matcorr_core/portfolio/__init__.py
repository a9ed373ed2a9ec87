"""Minimum-variance portfolios."""
