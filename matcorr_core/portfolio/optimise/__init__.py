"""From a covariance and limits to minimum-variance weights."""
