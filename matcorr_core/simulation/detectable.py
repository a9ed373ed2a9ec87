"""How large must the difference in one pair's correlation be before the published test finds that pair?"""

import numpy as np

from matcorr_core.inference.calibrated.sensitivity import Sensitivity
from matcorr_core.inference.paper.moments import contrast
from matcorr_core.inference.paper.two_sample import TwoSampleResult


def paper_sensitivity(result: TwoSampleResult, tau: float) -> Sensitivity:
    """If its model is true: independent countries, alike within a group, with no gaps."""
    pairs = np.triu_indices(len(result.effects), 1)
    # The paper's ϑ is the variance of a covariance. A correlation's own is smaller, by (1 - r²)² / (1 + r²).
    true_variance = sum(
        fit.estimate().variance * (1 - fit.correlation**2) ** 2 / (1 + fit.correlation**2) for fit in result.fits
    )
    needed = np.sqrt(result.threshold(tau) * contrast(result.fits).variance)
    return Sensitivity(needed[pairs], np.sqrt(true_variance)[pairs])
