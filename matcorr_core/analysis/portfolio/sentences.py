"""What the two portfolios show, in sentences that stay true alone on a slide."""

from collections.abc import Iterator

import numpy as np

from matcorr_core.portfolio.comparison import Comparison, Portfolio
from matcorr_core.text import listing

#: Less than this shows as 0.0%.
INVISIBLE = 0.0005
#: A weight that owes this much to the other market's lack of industries gets a warning.
_DISTORTED = 0.10
_MOST_NAMED = 6
#: Two markets that share less of their periods than this were measured in different times.
_SAME_TIMES = 0.8


def weights_headline(comparison: Comparison) -> str:
    """The largest difference in weight that is more than noise, or that there is none."""
    first, second = comparison.portfolios
    found = int(comparison.beyond_noise.sum())
    if are_the_same(comparison):
        return f"Within these limits, {first.name} and {second.name} get the same minimum-variance portfolio."
    if comparison.has_intervals and not found:
        return f"No difference in weight between {first.name} and {second.name} stands out from noise."
    gives = f"The least risky portfolio gives {_weights_of(comparison, largest_difference(comparison))}"
    if not comparison.has_intervals:
        return f"{gives}, the largest difference."
    if found == 1:
        return f"{gives}, the one difference that stands out from noise."
    return f"{gives}, the largest of {found} differences that stand out from noise."


def what_could_be_missed(comparison: Comparison) -> str:
    """If no difference stands out: the largest, and how large it had to be."""
    if comparison.beyond_noise.any() or not comparison.has_intervals or are_the_same(comparison):
        return ""
    top = largest_difference(comparison)
    return (
        f"The widest gap gives {_weights_of(comparison, top)}. It would have had to pass "
        f"{100 * comparison.noise[top]:.1f} points to stand out, so a smaller one could have been missed."
    )


def sources_sentence(comparison: Comparison) -> str:
    """How much of the difference in weights comes from volatilities, and how much from correlations."""
    by_volatilities, by_correlations = np.abs([comparison.from_volatilities, comparison.from_correlations]).sum(axis=1)
    percent = round(100 * by_volatilities / (by_volatilities + by_correlations))
    doubt = ", which may be noise" if comparison.has_intervals and not comparison.beyond_noise.any() else ""
    return (
        f"Of the difference in weights{doubt}, {percent}% comes from volatilities and {100 - percent}% from "
        "correlations."
    )


def are_the_same(comparison: Comparison) -> bool:
    """Whether no difference in weight would show in a table."""
    return bool(np.abs(comparison.difference).max() < INVISIBLE)


def scope_sentence(comparison: Comparison) -> str:
    """Which industries the portfolios choose among, why not the others, and how many countries stand behind each."""
    offered = comparison.portfolios[0].market.own.industries
    used = comparison.industries
    if len(used) == len(offered):
        scope = f"Both portfolios choose among all {len(used):,} industries."
    else:
        left_out = [name for name in offered if name not in used]
        which = f": {listing(used)}" if len(used) <= _MOST_NAMED else f", without {listing(left_out)}"
        scope = (
            f"Both portfolios choose among {len(used):,} of the {len(offered):,} industries{which}. "
            f"Left out: {listing(_reasons(comparison))}."
        )
    groups = [_backing(one, used) for one in comparison.portfolios if len(one.market.own.countries) > 1]
    return f"{scope} Each industry rests on {', and '.join(groups)}." if groups else scope


def dates_sentence(comparison: Comparison) -> str:
    """If the markets were meant to cover the same dates and do not: what each has."""
    first, second = (one.market.own for one in comparison.portfolios)
    if not first.dates.equals(second.dates):
        return ""
    held = np.isin(first.industries, comparison.industries)
    one, other = (side.observed[:, held].any(axis=(0, 1)) for side in (first, second))
    if (one & other).sum() >= _SAME_TIMES * (one | other).sum():
        return ""
    return (
        f"{first.name} has returns from {first.select(periods=one).span} and {second.name} from "
        f"{second.select(periods=other).span}, so a difference may be one of times as well as of markets."
    )


def confinement_warnings(comparison: Comparison) -> Iterator[str]:
    """Where a weight is what it is only because the other market lacks industries."""
    both = comparison.portfolios
    for one, other, unconfined in zip(both, both[::-1], comparison.unconfined, strict=True):
        if not unconfined:
            continue
        alone = np.array([unconfined[name] for name in comparison.industries])
        change = np.abs(one.weights - alone)
        top = int(change.argmax())
        elsewhere = 1 - alone.sum()
        if max(change.max(), elsewhere) >= _DISTORTED:
            yield (
                f"{one.name} is confined here to the {len(alone)} industries that it shares with {other.name}. On all "
                f"{len(unconfined)} of its own it would put {elsewhere:z.0%} in the others, and give "
                f"{comparison.industries[top]} {alone[top]:z.1%}, not {one.weights[top]:z.1%}. Use its weights here to "
                "compare, not to invest."
            )


def risk_headline(comparison: Comparison) -> str:
    """Each portfolio's volatility, against that of equal weights."""
    first, second = comparison.portfolios
    return (
        f"The least risky portfolio has a volatility of {first.volatility:.2%} a year in {first.name} and "
        f"{second.volatility:.2%} in {second.name}, against {first.equal_weight_volatility:.2%} and "
        f"{second.equal_weight_volatility:.2%} for equal weights."
    )


def cost_sentence(comparison: Comparison) -> str:
    """What the wrong correlations cost, in the direction where they cost most."""
    cheap, dear = sorted(comparison.portfolios, key=lambda portfolio: portfolio.cost)
    if dear.cost < INVISIBLE / 10:
        return f"Mistaking the correlations of {dear.name} for those of {cheap.name}, or the reverse, adds no risk."
    return (
        f"If the industries of {dear.name} moved together like those of {cheap.name}, its weights would have a "
        f"volatility of {dear.swapped_volatility:.2%} a year, where {dear.rebuilt_volatility:.2%} was within reach."
    )


def largest_difference(comparison: Comparison) -> int:
    """The position of the largest difference, among those beyond noise if there are any."""
    sizes = np.abs(comparison.difference)
    if comparison.beyond_noise.any():
        sizes[~comparison.beyond_noise] = 0.0
    return int(sizes.argmax())


def _weights_of(comparison: Comparison, position: int) -> str:
    first, second = comparison.portfolios
    return (
        f"{comparison.industries[position]} a weight of {first.weights[position]:z.1%} in {first.name} against "
        f"{second.weights[position]:z.1%} in {second.name}"
    )


def _reasons(comparison: Comparison) -> Iterator[str]:
    """How many industries each cause took. One that both markets lack counts for the first."""
    remaining = comparison.allowed.copy()
    if not remaining.all():
        yield f"{(~remaining).sum()} excluded"
    for one in comparison.portfolios:
        lacking = remaining & ~one.market.available
        if lacking.any():
            yield f"{lacking.sum()} with too few returns in {one.name}"
        remaining &= ~lacking


def _backing(portfolio: Portfolio, industries: tuple[str, ...]) -> str:
    group = portfolio.market.own
    behind = portfolio.market.countries_behind[np.isin(group.industries, industries)]
    fewest, most, size = behind.min(), behind.max(), len(group.countries)
    if fewest == size:
        share = "both" if size == 2 else f"all {size}"
    else:
        share = f"{fewest} of the {size}" if fewest == most else f"{fewest} to {most} of the {size}"
    return f"{share} countries in {portfolio.name}"
