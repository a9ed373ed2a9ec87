"""Files in, a Panel out."""
