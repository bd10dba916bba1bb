"""The further rules as keywords, alternatives, and sweeps over other limits."""

import pickle

import numpy as np
import pandas as pd
import pytest

import treeseed

SITES = {"id": [1, 2, 3], "x": [0, 500, 1000], "y": [0, 0, 0], "fixed_cost": [10, 20, 30], "region": list("WEE")}
CUSTOMERS = {"id": list("abc"), "x": [100, 550, 950], "y": [0, 0, 0], "demand": [1, 10, 20]}


def solve(**keywords):
    return treeseed.solve(sites=SITES, customers=CUSTOMERS, **keywords)


@pytest.mark.parametrize(
    ("keywords", "opened"),
    [
        ({"exclude": [3]}, ["1", "2"]),
        ({"exclude": np.array([1, 3])}, ["2"]),
        ({"require": pd.Series(["1"]), "open": 1}, ["1"]),
        ({"open_per": {"region": (None, 1)}}, ["1", "3"]),
        ({"open_per": {"region:W": 0}}, ["2", "3"]),
        ({"total": "fixed_cost=..50"}, ["2", "3"]),
        ({"existing": {"id": ["Old"], "x": [-900], "y": [0]}, "max_new": 1}, ["3", "Old"]),
    ],
)
def test_a_rule_is_a_keyword(keywords, opened):
    assert solve(**keywords).open == opened


@pytest.mark.parametrize("keywords", [{"require": [True, False, False]}, {"open_per": {"region": (1, 2, 3)}}])
def test_a_mask_or_three_limits_are_refused(keywords):
    with pytest.raises(treeseed.InputError, match="expected"):
        solve(**keywords)


def test_a_clash_names_keywords():
    with pytest.raises(treeseed.NoPlanError, match=r"open=2 and budget=25.*at least 30"):
        solve(open=2, budget=25)


def test_alternatives_are_whole_plans_and_survive_a_pickle():
    plan = treeseed.solve_matrix([[1, 8, 6], [7, 2, 5]], fixed_costs=[5, 4, 7], budget=10, alternatives=3)
    for found in plan, pickle.loads(pickle.dumps(plan)):
        assert [(it.cost, it.open) for it in found.alternatives] == [(12, [0, 1]), (13, [0]), (14, [1])]
        assert found.alternatives[2].assignment == [1, 1]


def test_a_sweep_takes_lists_and_other_limits():
    assert list(treeseed.sweep(sites=SITES, customers=CUSTOMERS, open=[3, 1])) == [1, 3]
    plans = treeseed.sweep(sites=SITES, customers=CUSTOMERS, budget=[5, 22.5, 60])
    assert (list(plans.failures), plans[22.5].open, list(plans.table.budget)) == ([5], ["2"], [5, 22.5, 60])
