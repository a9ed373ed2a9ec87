"""A simulated world of markets, as awkward as the real one, with a known truth."""

from dataclasses import dataclass

import numpy as np

from matcorr_core.arrays import FloatArray

#: Industries fall into this many families, such as commodities, which move together within a country.
_FAMILIES = 5
_BURN_IN = 50


@dataclass(frozen=True)
class WorldModel:
    """A factor model of industry returns. The defaults are the size of the paper's data.

    A return is a world shock, a country shock, a shock to the industry's family in that country, a shock to
    the industry everywhere, and noise. The two groups are drawn alike, but for ``planted``.

    Attributes
    ----------
    shared_shocks : float
        Scales the world and industry shocks; 0 makes countries independent.
    country_spread : float
        Standard deviation of the log of each country's own loadings; 0 makes countries alike.
    tail_degrees : float or None
        Degrees of freedom of the Student shocks; None for normal ones.
    volatility_spread : float
        Standard deviation of log volatility, which is persistent; 0 keeps it constant.
    planted : tuple of int
        The industries that follow their country's market more closely in the first group.
    planted_boost : float
        The factor on those industries' country loading.
    world_garch : pair of float
        The weights of the last squared shock and the last variance in the world shock's variance. Correlations
        then wander with it. Zeros keep it constant.
    """

    countries: tuple[int, int] = (22, 21)
    industries: int = 30
    periods: int = 198
    shared_shocks: float = 1.0
    country_spread: float = 0.15
    tail_degrees: float | None = 5.0
    volatility_spread: float = 0.3
    planted: tuple[int, ...] = ()
    planted_boost: float = 2.0
    world_garch: tuple[float, float] = (0.0, 0.0)

    def draw(self, rng: np.random.Generator) -> FloatArray:
        """Complete returns shaped (countries, industries, periods), the first group's countries first."""
        countries, industries = sum(self.countries), self.industries

        def loadings(typical: float) -> FloatArray:
            by_industry = typical * rng.uniform(0.75, 1.25, industries)
            spread = rng.normal(size=(countries, 1)) + rng.normal(size=(countries, industries))
            return (by_industry * np.exp(self.country_spread * spread))[..., None]

        on_country = loadings(0.030)
        on_country[: self.countries[0], list(self.planted)] *= self.planted_boost
        local = (
            on_country * self._shocks(rng, countries, 1)
            + loadings(0.020) * self._shocks(rng, countries, _FAMILIES)[:, np.arange(industries) % _FAMILIES]
            + loadings(0.050) * self._shocks(rng, countries, industries)
        )
        shared = loadings(0.030) * self._world_shocks(rng) + loadings(0.018) * self._shocks(rng, 1, industries)
        returns = local * self._volatility(rng, countries) ** 0.5 + self.shared_shocks * shared
        return 0.007 + returns * self._volatility(rng, 1)

    def _shocks(self, rng: np.random.Generator, countries: int, industries: int) -> FloatArray:
        shape, degrees = (countries, industries, self.periods), self.tail_degrees
        if degrees is None:
            return rng.standard_normal(shape)
        return rng.standard_t(degrees, shape) * np.sqrt((degrees - 2) / degrees)

    def _world_shocks(self, rng: np.random.Generator) -> FloatArray:
        shocks = self._shocks(rng, 1, 1)
        reaction, persistence = self.world_garch
        variance = 1.0
        for period in range(self.periods):
            shocks[0, 0, period] *= variance**0.5
            variance = 1 + reaction * (shocks[0, 0, period] ** 2 - 1) + persistence * (variance - 1)
        return shocks

    def _volatility(self, rng: np.random.Generator, paths: int, persistence: float = 0.9) -> FloatArray:
        level = rng.normal(size=(paths, 1, self.periods + _BURN_IN)) * np.sqrt(1 - persistence**2)
        for period in range(1, level.shape[-1]):
            level[..., period] += persistence * level[..., period - 1]
        return np.exp(self.volatility_spread * level[..., _BURN_IN:] - self.volatility_spread**2)
