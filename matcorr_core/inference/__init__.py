"""Tests of correlation structure, and their results."""
