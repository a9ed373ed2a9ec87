"""Estimates of the covariance between industries."""
