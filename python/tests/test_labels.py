import re

import numpy as np
import pandas as pd
import polars as pl
import pytest

import treeseed

TOWNS = pd.DataFrame({"x": [0, 10, 30], "y": 0, "demand": [1, 2, 9]}, index=["p", "q", "r"])
COSTS = pd.DataFrame([[0, 10, 30], [10, 0, 20], [30, 20, 0]], index=TOWNS.index, columns=["7", "8", "9"])
# As numbers, where the header of a CSV file gives text.
SITES = pd.DataFrame({"fixed": [5, 50, 500], "capacity": [12, 3, 1], "rule": [False, False, True]}, index=[7, 8, 9])


def test_series_in_a_dict_are_matched_by_label():
    for demand in (TOWNS.demand, TOWNS.demand[::-1]):
        assert treeseed.solve(customers={"x": TOWNS.x, "y": TOWNS.y, "demand": demand}, open=1).cost == 70


@pytest.mark.parametrize(
    "keywords",
    [
        {"weights": TOWNS.demand},
        {"weights": TOWNS[["demand"]]},
        {"demands": TOWNS.demand, "capacity": 9, "capacities": "single"},
        {"fixed_costs": SITES.fixed},
        {"capacity": SITES.capacity, "capacities": "split", "weights": [1, 2, 9]},
        {"required": SITES.rule},
        {"excluded": SITES.rule, "fixed_costs": 1},
    ],
)
def test_series_beside_a_frame_are_matched_by_label(keywords):
    def solve(costs, change):
        changed = {
            name: change(it) if hasattr(it, "index") and hasattr(it, "iloc") else it for name, it in keywords.items()
        }
        plan = treeseed.solve_matrix(costs, **{"fixed_costs": 40} | changed)
        return plan.cost, plan.open, plan.assignment

    expected = solve(COSTS.to_numpy(), lambda series: series.to_numpy())
    assert solve(COSTS, lambda series: series[::-1]) == expected != solve(COSTS, lambda series: series.to_numpy()[::-1])


def test_what_has_no_labels_is_paired_by_position():
    numbered, filtered = TOWNS.demand.reset_index(drop=True), TOWNS.demand.set_axis([0, 2, 5])
    for costs, weights in [(COSTS, numbered), (COSTS.reset_index(drop=True), filtered), (COSTS.to_numpy(), filtered)]:
        assert treeseed.solve_matrix(costs, weights=weights, open=1).cost == 70
    columns = {"id": list(TOWNS.index), "x": TOWNS.x, "y": np.zeros(3), "demand": numbered}
    assert treeseed.solve(customers=columns, open=1).open == ["r"]
    assert treeseed.solve_matrix(COSTS, open=1, required=pd.Series([1], index=["any"])).open == [1]


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        ({"demand": TOWNS.demand.rename({"r": "z"})}, "the label 'z' is in the column 'demand' of customers and not"),
        ({"demand": TOWNS.demand[::-1], "y": [0, 0, 0]}, "the column 'y' of customers has none"),
        ({"x": [0, 10, 30], "y": [0, 0, 0], "id": ["r", "q", "p"]}, "in another order than the column 'id'"),
        ({name: TOWNS[name].set_axis(list("ppq" if name == "x" else "pqp")) for name in TOWNS}, "some of them repeat"),
        (dict(TOWNS.reset_index(drop=True)) | {"x": TOWNS.x.set_axis([2, 0, 1])}, "may be mere row numbers"),
    ],
)
def test_a_dict_whose_labels_leave_doubt_is_refused(columns, message):
    with pytest.raises(treeseed.InputError, match=re.escape(message) + ".*to_numpy"):
        treeseed.solve(customers=dict(TOWNS) | columns, open=1)


@pytest.mark.parametrize(
    ("costs", "keywords", "message"),
    [
        (COSTS.T, {"weights": TOWNS.demand}, "the label 'p' is in weights and not in costs.index"),
        (COSTS.to_numpy(), {"weights": TOWNS.demand, "demands": TOWNS.demand[::-1]}, "costs has none"),
        (COSTS.reset_index(drop=True), {"weights": pd.Series([1, 2, 9])[::-1]}, "may be mere row numbers"),
        (pl.from_pandas(COSTS), {"fixed_costs": SITES.fixed[::-1]}, "in another order than the columns of costs"),
    ],
)
def test_a_matrix_whose_labels_leave_doubt_is_refused(costs, keywords, message):
    with pytest.raises(treeseed.InputError, match=re.escape(message)):
        treeseed.solve_matrix(costs, open=1, **keywords)


@pytest.mark.parametrize(
    ("header", "ids", "labels"),
    [
        ("id", ["a", "b", "c"], ["c", "a", "d"]),
        ("zip", [30, 10, 20], [10, 20, 40]),
        ("customer", pd.Series([30, 10, 20]), [10, 20, 30]),
        ("nummer", [30, 10, 20], [10, 20, 30]),
    ],
)
def test_labels_that_are_ids_at_other_positions_are_refused(header, ids, labels):
    columns = {header: ids, "x": [0, 10, 30], "y": [0, 0, 0], "demand": pd.Series([1, 2, 9], index=labels)}
    with pytest.raises(treeseed.InputError, match=f"in another order than the column '{header}'"):
        treeseed.solve(customers=columns, open=1)


@pytest.mark.parametrize("table", [pd.DataFrame, pl.DataFrame])
def test_a_column_of_ids_is_no_site(table):
    with pytest.raises(treeseed.InputError, match="'id' of costs seems to hold ids"):
        treeseed.solve_matrix(table({"id": [101, 102], "A": [1.0, 2.0], "B": [3.0, 4.0]}), open=1)


def test_a_place_may_be_called_id():
    states = pd.DataFrame([[0, 4], [5, 0]], index=["ID", "WA"], columns=["ID", "WA"])
    assert treeseed.solve_matrix(states, open=1).cost == 4


def test_an_index_that_is_also_another_label_gets_a_warning():
    costs = COSTS.set_axis([1, 2, 3], axis="columns")
    with pytest.warns(treeseed.TreeseedWarning, match="column labelled 2 and not the one labelled 1"):
        assert treeseed.solve_matrix(costs, open=1, required=[1]).open == [1]
    assert treeseed.solve_matrix(costs, open=1, required=costs.columns.isin([1])).open == [0]
