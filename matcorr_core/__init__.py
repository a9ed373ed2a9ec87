"""Tests of correlation structure for panels of countries, industries and periods.

The names in ``__all__`` are the public interface. Submodules are private and may change.
"""

from matcorr_core.errors import InputError, MatcorrWarning
from matcorr_core.inference.one_sample import one_sample_test
from matcorr_core.inference.two_sample import two_sample_test
from matcorr_core.panel import Panel

__all__ = ["InputError", "MatcorrWarning", "Panel", "one_sample_test", "two_sample_test"]
