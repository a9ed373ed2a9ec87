"""What the calibrated tests find: ``python -m benchmarks.calibration_power [PART...]``."""

import sys
import warnings
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd

from benchmarks.calibration_cases import AWKWARD, REPLICATIONS, RESAMPLES, Case, absent_series, generators, late_starts
from benchmarks.harness import Scorecard
from matcorr_core import MatcorrWarning, country_permutation_test, date_range_test, period_flip_test, two_sample_test
from matcorr_core.arrays import FloatArray, off_diagonal
from matcorr_core.inference.calibrated import CalibratedResult, many_groups_test
from matcorr_core.inference.checks.separability import METHODS, separability_test
from matcorr_core.inference.ranking import rank_countries
from matcorr_core.simulation.scenario import Scenario
from matcorr_core.sources.world import WorldModel

Draw = Callable[[np.random.Generator], list[np.ndarray]]
Test = Callable[..., CalibratedResult]

PLANTED = (0, 1, 2)
#: A long world is cut into this many samples, so its own correlations serve as their truth.
SAMPLES_A_WORLD = 100
TESTS: dict[str, Test] = {
    "permutation": country_permutation_test,
    "robust permutation": partial(country_permutation_test, robust=True),
    "period flip": period_flip_test,
    "robust period flip": partial(period_flip_test, robust=True),
}


def papers_model(measure: str, rng: np.random.Generator) -> list[np.ndarray]:
    """The paper's Model 1 at n = 10, p = q = 50, with its AR(0.8) against AR(0.9)."""
    populations = Scenario(2, measure, 10, 50, 50).truth(rng).populations
    return [population.draw(rng, "normal")[0] for population in populations]


def realistic_model(planted: tuple[int, ...], rng: np.random.Generator) -> list[np.ndarray]:
    """22 against 21 countries that differ; planted industries follow their market 1.5 times as strongly."""
    return Case(WorldModel(industries=11, planted=planted, planted_boost=1.5)).draw(rng)


MODELS: dict[str, Draw] = {
    "Paper's model, no difference": partial(papers_model, "size"),
    "Paper's model, its difference": partial(papers_model, "power"),
    "Realistic model, no difference": partial(realistic_model, ()),
    "Realistic model, 3 industries differ": partial(realistic_model, PLANTED),
}
#: For each model with a difference: the same without it, and the percent that the robust permutation test must find.
TARGETS = {
    "Paper's model, its difference": ("Paper's model, no difference", 90),
    "Realistic model, 3 industries differ": ("Realistic model, no difference", 88),
}


def pvalues(name: str, replications: int = REPLICATIONS, tests: dict[str, Test] = TESTS) -> pd.DataFrame:
    """A row a sample of one model, and a column a test."""
    rows = []
    for seed, rng in enumerate(generators(name, replications)):
        a, b = MODELS[name](rng)
        calibrated = {label: test(a, b, RESAMPLES, seed).pvalue for label, test in tests.items()}
        rows.append({"published": two_sample_test(a, b).pvalue, **calibrated})
    return pd.DataFrame(rows)


def power(card: Scorecard) -> None:
    """Each test's rejections, and the published test's with its bar moved to where 5% of null samples pass it."""
    for name, (null_name, target) in TARGETS.items():
        null, different = pvalues(null_name), pvalues(name)
        for test in null:
            card.record(f"{null_name}: {test}", 100 * (null[test] <= 0.05).mean(), "%")
            least = target if test == "robust permutation" else None
            card.record(f"{name}: {test}", 100 * (different[test] <= 0.05).mean(), "%", at_least=least)
        corrected = different["published"] <= null["published"].quantile(0.05)
        card.record(f"{name}: published, corrected to a true 5%", 100 * corrected.mean(), "%")


def samples_with_truth(worlds: int, case: Case) -> Iterator[tuple[FloatArray, FloatArray, FloatArray]]:
    """Two sides that differ in the `PLANTED` industries, and the true difference between their correlations."""
    model = replace(case.model, periods=case.model.periods * SAMPLES_A_WORLD, planted=PLANTED, planted_boost=1.5)
    for rng in generators("Pairs and intervals", worlds):
        sides = replace(case, model=model).draw(rng)
        first, second = (np.mean([np.corrcoef(country) for country in side], axis=0) for side in sides)
        for a, b in zip(*(np.split(side, SAMPLES_A_WORLD, axis=2) for side in sides), strict=True):
            yield case.spoilt(rng, a), b, first - second


def pair_errors(result: CalibratedResult, truth: FloatArray) -> dict[str, float]:
    """One sample's outcome for the verdict, the pairs and the intervals."""
    alike = ~np.isin(np.arange(len(truth)), PLANTED)
    lower, upper = (bound.to_numpy() for bound in result.intervals)
    discoveries = np.abs(result.with_adjustment("false-discovery").support().to_numpy())
    return {
        "difference found": result.reject,
        "any pair confirmed": result.pairs_found > 0,
        "any false pair": result.support().to_numpy()[np.ix_(alike, alike)].any(),
        "false discovery rate": discoveries[np.ix_(alike, alike)].sum() / max(discoveries.sum(), 1),
        "all intervals hold": np.all((lower <= truth + 1e-12) & (truth - 1e-12 <= upper)),
    }


def halves_test(a: FloatArray, b: FloatArray, resamples: int, seed: int) -> CalibratedResult:
    """The first half of one side's periods against the second half of the other's, as two date ranges."""
    half = a.shape[2] // 2
    return date_range_test(a[..., :half], b[..., half:], resamples, seed, robust=True)


def pairs(card: Scorecard) -> None:
    """Error rates among the pairs that are alike, while others differ."""
    robust = {label: test for label, test in TESTS.items() if label.startswith("robust")}
    flip = {"robust period flip": TESTS["robust period flip"]}
    cases = {
        "10 against 10": (Case(AWKWARD), robust | {"robust date range": halves_test}),
        "Late starts on one side": (Case(AWKWARD, gaps=late_starts), robust),
        "1 against 30": (Case(replace(AWKWARD, countries=(1, 30))), flip),
    }
    targets = {"any false pair": (None, 7), "false discovery rate": (None, 7), "all intervals hold": (93, None)}
    for name, (case, tests) in cases.items():
        outcomes: dict[str, list[dict[str, float]]] = {label: [] for label in tests}
        for seed, (a, b, truth) in enumerate(samples_with_truth(REPLICATIONS // SAMPLES_A_WORLD, case)):
            for label, test in tests.items():
                outcomes[label].append(pair_errors(test(a, b, RESAMPLES, seed), truth))
        for label, rows in outcomes.items():
            for measure, rate in pd.DataFrame(rows).mean().items():
                least, most = targets.get(str(measure), (None, None))
                card.record(f"{name}, {label}: {measure}", 100 * rate, "%", at_least=least, at_most=most)


def with_difference(rng: np.random.Generator, countries: int, pair: float = 0, shift: float = 0) -> list[FloatArray]:
    """Two sides of 8 industries over 198 periods, whose countries have correlations of about 0.45, give or take 0.05.

    The first side's are higher by ``shift``, and by ``pair`` more for the first two industries.
    """
    sides = []
    for sign in (1, -1):
        levels = 0.45 + sign * shift / 2 + rng.uniform(-0.085, 0.085, (countries, 1, 1))
        correlations = levels + (1 - levels) * np.eye(8)
        correlations[:, [0, 1], [1, 0]] += sign * pair / 2
        sides.append(np.linalg.cholesky(correlations) @ rng.standard_normal((countries, 8, 198)))
    return sides


def detected(label: str, countries: int, replications: int = REPLICATIONS) -> pd.DataFrame:
    """For each of many samples, the differences that its result calls detectable, and whether a new one shows them."""
    rows = []
    for seed, rng in enumerate(generators(f"Detectable {countries}", replications)):
        test = partial(TESTS[label], resamples=RESAMPLES, seed=seed)
        stated = test(*with_difference(rng, countries))
        pair, shift = stated.detectable_pair or 0.0, stated.detectable_shift or 0.0
        with_pair = test(*with_difference(rng, countries, pair=min(pair, 0.6)))
        with_shift = test(*with_difference(rng, countries, shift=min(shift, 0.6)))
        rows.append([pair, with_pair.support().iloc[0, 1] == 1, shift, with_shift.reject])
    return pd.DataFrame(rows, columns=["pair", "pair found", "shift", "shift found"])


def detectable(card: Scorecard) -> None:
    """Plant the differences that are said to be found four times in five."""
    for label, countries in (("robust permutation", 10), ("robust permutation", 5), ("robust period flip", 1)):
        means = detected(label, countries).mean()
        for kind in ("pair", "shift"):
            measure = f"{countries} a side, {label}: a {kind} of {means[kind]:.2f} is found"
            card.record(measure, 100 * means[f"{kind} found"], "%", at_least=70)


def group_outcomes(planted: tuple[int, ...], replications: int = REPLICATIONS) -> pd.Series:
    """Groups of 12, 10, 8 and 6 countries that differ, with the ``planted`` industries changed in the first."""
    model = WorldModel(countries=(12, 24), industries=11, planted=planted)
    names = np.repeat(list("ABCD"), (12, 10, 8, 6)).tolist()
    rows = []
    for seed, rng in enumerate(generators("Four groups", replications)):
        result = many_groups_test(model.draw(rng), RESAMPLES, seed, groups=names)
        found = result.contrasts.query("reject")["first"].tolist() if result.reject else []
        true = found.count("A") if planted else 0
        rows.append({"verdict": result.reject, "true contrasts": true / 3, "any false contrast": len(found) > true})
    return pd.DataFrame(rows).mean()


def groups(card: Scorecard) -> None:
    """The test of many groups and its contrasts."""
    for name, planted in (("Four groups alike", ()), ("One of four groups differs", PLANTED)):
        for measure, rate in group_outcomes(planted).items():
            card.record(f"{name}: {measure}", 100 * rate, "%", at_most=7 if measure == "any false contrast" else None)


def ranking_errors(case: Case, worlds: int) -> pd.Series:
    """Over the countries that gaps strike: how often an interval holds, and the root mean square errors."""
    model = replace(case.model, periods=case.model.periods * SAMPLES_A_WORLD)
    struck = [f"Country {number + 1}" for number in range(model.countries[0])]
    tables = []
    for rng in generators("Ranking", worlds):
        sides = replace(case, model=model).draw(rng)
        truth = [np.nanmean(off_diagonal(np.corrcoef(country))) for country in sides[0]]
        for a, b in zip(*(np.split(side, SAMPLES_A_WORLD, axis=2) for side in sides), strict=True):
            ranking = rank_countries(np.concatenate([case.spoilt(rng, a), b]))
            tables.append(ranking.reindex(struck).assign(truth=truth).dropna())
    table = pd.concat(tables)
    errors = table[["level", "correlation"]].sub(table["truth"], axis="index").pow(2).mean() ** 0.5
    return pd.Series({"holds": table["truth"].between(table["lower"], table["upper"]).mean(), **errors})


def ranking(card: Scorecard) -> None:
    """The intervals of `rank_countries`, among countries that differ."""
    model = replace(AWKWARD, country_spread=0.3)
    for name, gaps in (("No gaps", None), ("Absent series", absent_series), ("Late starts", late_starts)):
        errors = ranking_errors(Case(model, gaps=gaps), REPLICATIONS // SAMPLES_A_WORLD)
        card.record(f"{name}: a country's 95% interval holds", 100 * errors["holds"], "%", at_least=90)
        card.record(f"{name}: error like for like", errors["level"], "")
        card.record(f"{name}: error of the plain mean", errors["correlation"], "")


def separability(card: Scorecard) -> None:
    """22 normal matrices of 6 by 24: separable, or with a corner three times as volatile."""
    scales = np.linspace(1, 2, 6)[:, None]
    corner = 1 + 2 * np.outer(np.arange(6) < 2, np.arange(24) < 4)
    for name, shape in (("Separable", scales), ("Not separable", scales * corner)):
        samples = [rng.normal(size=(22, 6, 24)) * shape for rng in generators(name, REPLICATIONS)]
        for method in METHODS:
            alarms = [separability_test(x, method, resamples=39, seed=seed).reject for seed, x in enumerate(samples)]
            card.record(f"{name}: {method} separability test", 100 * float(np.mean(alarms)), "%")


def main() -> int:
    """Print the rates of the parts named on the command line, or of all."""
    warnings.simplefilter("ignore", MatcorrWarning)
    card = Scorecard(f"Rejections at the 5% level, in {REPLICATIONS:,} samples a case")
    parts = {part.__name__: part for part in (power, pairs, detectable, groups, ranking, separability)}
    for name in sys.argv[1:] or parts:
        parts[name](card)
    return card.exit_code


if __name__ == "__main__":
    sys.exit(main())
