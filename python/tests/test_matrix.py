import itertools
import re

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from scipy import sparse

import treeseed


def least(value, sites, counts):
    return min(value(list(chosen)) for count in counts for chosen in itertools.combinations(range(sites), count))


@pytest.mark.parametrize(
    "form",
    [
        np.asarray,
        np.asfortranarray,
        np.ndarray.tolist,
        lambda costs: np.repeat(costs, 2, axis=1)[:, ::2],
        lambda costs: costs[::-1].copy()[::-1],
        *(lambda costs, kind=kind: costs.astype(kind) for kind in ["u1", "f2", "f4", ">f8", object]),
        sparse.csr_array,
        sparse.csc_matrix,
        sparse.coo_array,
        sparse.lil_array,
    ],
)
def test_any_layout_and_type_gives_the_optimum(form, costs):
    fixed = np.arange(30, 90, 10)
    plan = treeseed.solve_matrix(form(costs), fixed_costs=fixed)
    assert plan.cost == least(lambda sites: fixed[sites].sum() + costs[:, sites].min(axis=1).sum(), 6, range(1, 7))
    assert plan.cost == fixed[plan.open].sum() + costs[range(9), plan.assignment].sum()
    assert (plan.status, plan.assignments.site.tolist()) == ("optimal", plan.assignment)


def test_a_missing_entry_cannot_be_served_and_a_stored_zero_is_free():
    matrix = sparse.coo_array(([0, 7], ([0, 1], [0, 1])), shape=(2, 3))
    masked = np.ma.masked_equal([[0, -1, -1], [-1, 7, -1]], -1)
    for costs in (matrix, masked, [[0, np.inf, np.inf], [np.inf, 7, np.inf]]):
        plan = treeseed.solve_matrix(costs, [10, 10, 1])
        assert (plan.cost, plan.open) == (27, [0, 1])
    with pytest.raises(treeseed.NoPlanError):
        treeseed.solve_matrix(matrix, open=1)


def test_the_questions_agree_with_enumeration(costs):
    weights = np.arange(1, 10)

    def check(value, **keywords):
        plan = treeseed.solve_matrix(costs, weights=weights, open=2, **keywords)
        assert plan.cost == least(lambda sites: value(costs[:, sites].min(axis=1)), 6, [2])

    check(lambda nearest: nearest @ weights)
    check(lambda nearest: nearest.max(), minimize="farthest")
    check(lambda nearest: weights[nearest > 25].sum(), minimize="uncovered", max_distance=25)


def test_capacities_and_rules_on_sites_hold(costs):
    demands, capacity = np.arange(1, 10), np.array([15, 9, 12, 20, 14, 16])
    plan = treeseed.solve_matrix(
        costs, 20, demands=demands, capacity=capacity, capacities="single", required=[1], excluded=[3]
    )
    assert (np.bincount(plan.assignment, demands, 6) <= capacity).all()
    assert 1 in plan.open and 3 not in plan.open
    assert plan.cost == 20 * len(plan.open) + costs[range(9), plan.assignment].sum()


@pytest.mark.parametrize("rule", ["required", "excluded"])
@pytest.mark.parametrize("form", [list, tuple, np.array, np.float64, np.vstack, pd.Series, pl.Series, pa.array])
def test_a_mask_of_0_and_1_is_refused_and_one_of_booleans_taken(rule, form):
    def solve(sites):
        return treeseed.solve_matrix([[2, 3, 1 if rule == "excluded" else 4]], 5, **{rule: sites})

    for mask in ([0, 0, 1], [0, 0, 0], [1, 1, 1]):
        with pytest.raises(treeseed.InputError, match=f"{rule} is .* may be a 0 or 1 for each site"):
            solve(form(mask))
    expected = [2] if rule == "required" else [0]
    assert solve(form([2])).open == solve(form([2, 2, 2])).open == expected
    if form is not np.float64:
        assert solve(form([False, False, True])).open == expected


def test_indices_that_may_be_a_mask_are_indices_with_a_warning():
    for sites, required in [(2, [0, 1]), (2, [1, 0]), (5, [0, 0, 1])]:
        with pytest.warns(treeseed.TreeseedWarning, match="looks like a mask"):
            assert treeseed.solve_matrix(np.ones((1, sites)), 5, required=required).open == [0, 1]
    for sites, required in [(2, {0, 1}), (2, range(2)), (3, [0, 1])]:
        assert treeseed.solve_matrix(np.ones((1, sites)), 5, required=required).open == [0, 1]


def test_a_start_is_never_made_worse():
    costs = np.random.default_rng(2).integers(1, 1000, (60, 40))
    best = treeseed.solve_matrix(costs, 900)
    weak = {"algorithm": "random", "max_evaluations": 50}
    assert treeseed.solve_matrix(costs, 900, **weak).cost > best.cost
    for start in (best, best.open, np.array(best.open)):
        assert treeseed.solve_matrix(costs, 900, start=start, **weak).cost == best.cost


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"costs": [1, 2]}, "costs has the shape (2,)"),
        ({"costs": np.zeros((0, 2))}, "costs has the shape (0, 2)"),
        ({"costs": [[1, 2], [3]]}, "expected an array of real numbers"),
        ({"costs": [[1j, 2]]}, "expected an array of real numbers"),
        ({"costs": [[1, 2], [np.nan, 3]]}, "costs[1, 0] is NaN"),
        ({"costs": sparse.csr_array([[0, 2], [0, np.nan]])}, "costs[1, 1] is NaN"),
        ({"costs": [[1, -np.inf]]}, "site 1"),
        ({"fixed_costs": [1, 2, 3]}, "expected 2 numbers, one for each column"),
        ({"fixed_costs": None}, "without fixed_costs"),
        ({"fixed_costs": [1, np.nan]}, "site 1"),
        ({"weights": [1, -1, 1]}, "weight of customer 1"),
        ({"capacity": [1, 2]}, "capacity needs capacities="),
        ({"capacities": [1, 2]}, 'expected one of "split", "single"'),
        ({"capacities": "split"}, "capacity=X"),
        ({"required": [2]}, "required has the site 2"),
        ({"required": [True]}, "required has 1 of True and False; expected 2"),
        ({"required": [True, None]}, "required[1] is None; expected True or False"),
        ({"required": {0: False, 1: True}}, "expected a list of sites' indices"),
        ({"required": {0: 0.0, 1: 1.0}}, "expected a list of sites' indices"),
        ({"required": [0], "excluded": [0]}, "in both"),
    ],
)
def test_bad_arrays_are_refused(keywords, message):
    with pytest.raises(treeseed.InputError, match=re.escape(message)):
        treeseed.solve_matrix(**{"costs": [[1, 2], [3, 4], [5, 6]], "fixed_costs": [1, 1]} | keywords)
