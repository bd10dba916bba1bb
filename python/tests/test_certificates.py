"""Writing and checking the evidence for a lower bound."""

import numpy as np
import pytest

import treeseed

TABLES = {
    "sites": {"id": list("ABC"), "x": [0, 500, 1000], "y": [0, 0, 0], "fixed_cost": [10, 20, 30]},
    "customers": {"id": list("abc"), "x": [100, 550, 950], "y": [0, 0, 0], "demand": [1, 10, 20]},
}


def test_a_certificate_proves_its_own_plan_and_no_worse_one(tmp_path):
    path = tmp_path / "plan.cert"
    plan = treeseed.solve(**TABLES, budget=50, certificate=path)
    checked = treeseed.check(**TABLES, budget=50, certificate=path)
    assert (checked.status, checked.lower_bound, checked.open) == ("optimal", plan.cost, plan.open)
    worse = treeseed.check(**TABLES, budget=50, certificate=path, plan=["A"])
    assert (worse.status, worse.lower_bound) == ("feasible", plan.cost)
    assert treeseed.check(**TABLES, budget=50, plan=plan).status is None


def test_a_matrix_with_a_lowered_cost_is_not_vouched_for(tmp_path):
    path, costs = tmp_path / "plan.cert", np.random.default_rng(1).integers(1000, 2000, (40, 40)).astype(float)
    plan = treeseed.solve_matrix(costs, 1500, certificate=path)
    assert treeseed.check_matrix(costs, 1500, certificate=path, plan=plan).status == "optimal"
    costs[:, min(set(range(40)) - set(plan.open))] -= 400
    checked = treeseed.check_matrix(costs, 1500, certificate=path)
    assert checked.status == "feasible"
    assert checked.lower_bound <= treeseed.solve_matrix(costs, 1500).cost < plan.cost


def test_bad_input_is_an_input_error(tmp_path):
    path = tmp_path / "plan.cert"
    with pytest.raises(treeseed.InputError, match="certificate.* cannot be used with .*farthest"):
        treeseed.solve(**TABLES, minimize="farthest", open=1, certificate=path)
    path.write_bytes(b"TSA-CERT\x01")
    with pytest.raises(treeseed.InputError, match="ends too soon"):
        treeseed.check(**TABLES, certificate=path)
    with pytest.raises(treeseed.InputError, match="nothing to check"):
        treeseed.check(**TABLES)
