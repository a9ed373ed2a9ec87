"""Examples and downloads, each ending in a Panel."""
