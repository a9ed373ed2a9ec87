"""One minimum-variance portfolio across every country and industry."""
