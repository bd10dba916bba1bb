"""The keywords that settle how tables are read, inspect, and the problem in TOML."""

import inspect
import runpy
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest

import treeseed
from treeseed import InputError, TreeseedWarning, _keywords, _native

HOMES = {"id": ["a", "b", "c"], "lat": [47, 47.001, 47.01], "lon": [9, 9, 9], "street": ["Elm", "Oak", "Ash"]}


def test_every_declared_option_is_a_keyword():
    generator = runpy.run_path(str(Path(__file__).parent.parent / "generate_options.py"))
    assert generator["TARGET"].read_text(encoding="utf-8") == generator["source"]()
    known = {*_keywords.SolveKeywords.__annotations__, *inspect.signature(treeseed.solve).parameters}
    assert {key for key, *_ in _native.declarations()} <= known


def test_inspect_shows_the_problem_and_why_it_cannot_be_solved():
    seen = treeseed.inspect(customers=HOMES, max_distance="200m")
    assert (seen.customers, seen.distance_unit, seen.max_distance) == (3, "km", 0.2)
    assert seen.pairs == {"examined": 9, "with_value": 9, "within_reach": 5}
    assert seen.tables[1]["left_out"][0]["names"] == ["street"]
    assert "fixed_cost=X" in seen.refusal and "47 to 47.01" in str(seen)


def test_a_doubt_is_a_warning_or_with_strict_an_error_that_names_the_keyword():
    question = {"customers": HOMES, "minimize": "sites"}
    with pytest.warns(TreeseedWarning, match='max_distance="200m"'):
        assert "but the reading had 1 warning" in str(treeseed.solve(**question, max_distance=200))
    with pytest.raises(InputError, match="strict=True allows no guess"):
        treeseed.solve(**question, max_distance=200, strict=True)
    assert "strict=True allows no guess" in treeseed.inspect(**question, max_distance=200, strict=True).refusal
    assert treeseed.solve(**question, max_distance="200m", strict=True).cost == 2


def test_rows_are_selected_summed_filled_and_ignored():
    orders = pd.DataFrame(
        {"town": list("ppqpq"), "year": [1, 2, 2, 2, 3], "x": [0, 0, 9, 0, 9], "y": 500, "qty": [50, 1, None, 2, 4]}
    )
    flags = {"only": {"customers.year": [2, 3]}, "blank": {"customers.demand": 1}, "sum_repeats": True}
    assert treeseed.solve(customers=orders, open=1, **flags).cost == 27
    assert treeseed.solve(customers=orders, open=1, ignore="customers.qty", sum_repeats=True).cost == 18


def test_covers_and_durations_come_from_frames():
    covers = pd.DataFrame({"N": [True, True, False], "S": [False, True, True]}, index=["a", "b", "c"])
    assert treeseed.solve(covers=covers, origins="customers", minimize="sites").cost == 2
    times = pd.DataFrame({"site": ["A", "A"], "customer": ["p", "q"], "time": pd.to_timedelta(["90s", "25h"])})
    assert treeseed.solve(distances=times, open=1, max_distance="26h").cost == 1501.5


def test_a_saved_plan_from_files_is_repeated_and_checked_from_its_folder(tmp_path):
    pd.DataFrame(HOMES).to_csv(tmp_path / "homes.csv", index=False)
    plan = treeseed.solve(customers=tmp_path / "homes.csv", open=2, seed=5, out=tmp_path / "out")
    again = treeseed.solve(config=tmp_path / "out" / "problem.toml")
    assert (again.cost, again.seed) == (plan.cost, 5)
    subprocess.run([sys.executable, "-m", "treeseed", "check", tmp_path / "out" / "plan.json"], check=True)
    # A frame has no file to name.
    treeseed.solve(customers=HOMES, open=1, out=tmp_path / "out")
    assert not (tmp_path / "out" / "problem.toml").exists()
