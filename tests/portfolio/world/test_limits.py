import re

import numpy as np
import pytest

import matcorr_core as mc
from matcorr_core.portfolio.world import solver
from tests.portfolio.world.plain import grid_of, plain_covariance, plain_weights, random_limits, rows_of, world

PANEL = world()
IN_JAPAN = {("Japan", "Energy"): 1.0}


def random_problem(seed):
    rng = np.random.default_rng(seed)
    panel = world(rng.integers(2, 8), rng.integers(2, 6), rng.choice([12, 24, 60]), seed)
    held = rng.dirichlet(np.ones(len(rows_of(panel))))
    held[held < held.mean() / 4] = 0
    return panel, held / held.sum(), random_limits(rng, panel)


def weights_or_none(panel, held, limits):
    try:
        return mc.world_portfolio(panel, len(panel.dates), grid_of(panel, held), **limits).weights.to_numpy().ravel()
    except mc.InputError:
        return None


@pytest.mark.parametrize("seed", range(30))
def test_weights_match_clarabel_under_random_limits(seed):
    panel, held, limits = random_problem(seed)
    expected = plain_weights(plain_covariance(rows_of(panel)), panel, held, **limits)
    assert weights_or_none(panel, held, limits) == (None if expected is None else pytest.approx(expected, abs=1e-6))


def test_where_newton_stalls_the_answer_is_the_same(monkeypatch):
    held, limits = np.full(12, 1 / 12), {"max_country": 0.3, "max_weight": 0.15, "max_turnover": 0.2}
    expected = weights_or_none(PANEL, held, limits)
    monkeypatch.setattr(solver, "_MOST_STEPS", 0)
    assert weights_or_none(PANEL, held, limits) == pytest.approx(expected, abs=1e-6)


def test_limits_that_leave_no_room_still_hold():
    exact = mc.world_portfolio(PANEL, max_country=0.25, min_group=0.5, max_weight=1 / 12)
    assert exact.weights.to_numpy() == pytest.approx(1 / 12)
    assert not mc.world_portfolio(PANEL, holdings=IN_JAPAN, max_turnover=0).trades.any(axis=None)


@pytest.mark.parametrize(
    ("limits", "message"),
    [
        (
            {"max_industry": 0.3, "max_country": 0.5},
            "The cap on each industry (30%) reaches only 90% over the 3 industries that can be held. "
            "Raise the cap on each industry to 33.34%.",
        ),
        (
            {"min_country": 0.3},
            "The floor under each country (30%) adds up to 120% over the 4 countries that can be held. "
            "Lower the floor under each country to 25%.",
        ),
        (
            {"max_country": 0.3, "floors": {"North": 0.7}, "max_weight": 0.5},
            "The cap on each country (30%) and the floor under North (70%) cannot both hold. "
            "Lower the floor under North to 60%, or raise the cap on each country to 35%.",
        ),
        (
            {"holdings": IN_JAPAN, "max_country": 0.4, "max_turnover": 0.1},
            "The cap on each country (40%) and the turnover limit (10%) cannot both hold. "
            "Raise the turnover limit to 60%, or raise the cap on each country to 90%.",
        ),
        (
            {"max_country": 0.3, "excluded": "Japan"},
            "The exclusion of Japan and the cap on each country (30%) cannot both hold. "
            "Raise the cap on each country to 33.34%, or lift the exclusion of Japan.",
        ),
        (
            {"max_country": 0.2, "max_industry": 0.2},
            "Raise the cap on each industry to 33.34%. Even then, the cap on each country (20%) reaches only 80%",
        ),
    ],
)
def test_a_clash_is_named_with_the_nearest_value_that_works(limits, message):
    with pytest.raises(mc.InputError, match=re.escape(message)):
        mc.world_portfolio(PANEL, **limits)


def test_a_named_cap_takes_the_place_of_the_general_one():
    free = mc.world_portfolio(PANEL).weights.sum(axis=1)
    capped = mc.world_portfolio(PANEL, max_country=0.2, caps={free.idxmax().upper(): 0.4}).weights.sum(axis=1)
    assert sorted(capped) == pytest.approx([0.2, 0.2, 0.2, 0.4])


def test_a_name_that_means_two_things_must_say_which():
    panel = PANEL.with_groups({"Energy": ["Japan"], "Rest": ["France", "Brazil", "India"]})
    with pytest.raises(mc.InputError, match='Write "industry: Energy" or "group: Energy"'):
        mc.world_portfolio(panel, floors={"Energy": 1})
    assert mc.world_portfolio(panel, floors={"group: Energy": 1}).weights.loc["Japan"].sum() == pytest.approx(1)
    both = mc.world_portfolio(panel, floors={"Rest | industry: Energy": 1}).weights
    assert both["Energy"].drop("Japan").sum() == pytest.approx(1)


@pytest.mark.parametrize(
    ("limits", "message"),
    [
        ({"max_country": 15}, "The cap on each country is 15. Give a fraction from 0 to 1, such as 0.2 for 20%"),
        ({"max_turnover": float("nan")}, "The turnover limit is nan"),
        ({"caps": {"Japan": "5%"}}, "The cap on Japan is '5%'"),
        ({"caps": 0.1}, "caps must map names to fractions"),
        ({"max_sector": 0.1}, "no limit called max_sector"),
        ({"excluded": ["Atlantis"]}, "Atlantis, which is no country, industry or group"),
    ],
)
def test_bad_limits_are_refused(limits, message):
    with pytest.raises(mc.InputError, match=message):
        mc.world_portfolio(PANEL, **limits)


def test_a_limits_cost_is_the_change_in_the_forecast_without_it():
    limits = {"max_country": 0.27, "max_weight": 0.9, "max_turnover": 0.3, "excluded": [("India", "Energy")]}
    held = grid_of(PANEL, np.full(12, 1 / 12))
    portfolio = mc.world_portfolio(PANEL, holdings=held, **limits)
    binding = portfolio.binding.set_index("limit")
    assert "The cap on each holding (90%)" not in binding.index
    totals = portfolio.weights.sum(axis=1)
    at_cap = totals.index[totals > 0.27 - 1e-8]
    assert all(country in binding.loc["The cap on each country (27%)", "where"] for country in at_cap)
    for label, change in {
        "The cap on each country (27%)": {"max_country": None},
        f"The cap on {at_cap[0]} alone (27%)": {"caps": {at_cap[0]: 1}},
        "The turnover limit (30%)": {"max_turnover": None},
        "The ban on short sales": {"long_only": False},
    }.items():
        without = mc.world_portfolio(PANEL, holdings=held, **limits | change).volatility
        assert binding.loc[label, "cost"] == pytest.approx(portfolio.volatility - without, abs=1e-8)
