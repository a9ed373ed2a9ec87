"""The limit of the largest of the p(p - 1)/2 entry statistics (the paper's theorems 1 and 4)."""

import math

_SCALE = math.sqrt(8 * math.pi)


def centring(variables: int) -> float:
    """4 log p - log log p, which the maximum grows like under the null."""
    return 4 * math.log(variables) - math.log(math.log(variables))


def gumbel_pvalue(maximum: float, variables: int) -> float:
    """1 - exp(-exp(-t/2) / sqrt(8 pi)), with t the centred maximum; exact in the far tail."""
    return -math.expm1(-math.exp(-(maximum - centring(variables)) / 2) / _SCALE)


def critical_value(alpha: float, variables: int) -> float:
    """The maximum from which the global test rejects at level ``alpha``."""
    return centring(variables) - 2 * math.log(-_SCALE * math.log1p(-alpha))
