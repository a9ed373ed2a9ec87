"""Files in, a Panel out."""

from matcorr_core.readers.reading import read_panel

__all__ = ["read_panel"]
