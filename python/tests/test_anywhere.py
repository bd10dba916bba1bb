"""New sites at any point."""

import pickle

import pytest

import treeseed

SQUARE = {"id": list("abcd"), "x": [1000, 2000, 2000, 1000], "y": [1000, 1000, 2000, 2000]}


def test_a_plan_says_where_its_new_sites_are():
    plan = pickle.loads(pickle.dumps(treeseed.solve(customers=SQUARE, anywhere=True, open=1)))
    assert (plan.status, plan.cost) == ("optimal", pytest.approx(2000 * 2**0.5))
    assert [plan.new_sites[0]["x"], plan.sites.y[0]] == pytest.approx([1500, 1500], abs=0.01)
    assert treeseed.solve(customers=SQUARE, open=1).new_sites is None


def test_a_plan_starts_another():
    plan = treeseed.solve(customers=SQUARE, anywhere=True, open=2)
    assert treeseed.solve(customers=SQUARE, anywhere=True, open=2, start=plan, time_limit=0).cost <= plan.cost


def test_a_sweep_takes_it():
    sweep = treeseed.sweep(customers=SQUARE, anywhere=True, open=[1, 4])
    assert [len(plan.sites) for plan in sweep.values()] == [1, 4]
    assert sweep[4].cost == 0


def test_a_refusal_names_the_keywords():
    with pytest.raises(treeseed.InputError, match="anywhere.* cannot be used with .*farthest"):
        treeseed.solve(customers=SQUARE, anywhere=True, open=1, minimize="farthest")
