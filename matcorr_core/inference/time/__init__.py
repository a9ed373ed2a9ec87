"""Correlation through time: where it stands, when it changed, and whether it rises when markets fall."""
