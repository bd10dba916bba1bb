"""Runs the rows of the tables in docs/python.md, as they are written there, against spopt."""

import re
from pathlib import Path

import geopandas as gpd
import numpy as np
import pulp
import pytest
from scipy.spatial.distance import cdist
from spopt import locate

import treeseed

# spopt builds its models in a way that PuLP 4 drops.
pytestmark = pytest.mark.filterwarnings("ignore::DeprecationWarning:pulp")

SECTION = (Path(__file__).parents[2] / "docs/python.md").read_text("utf-8").split("### From spopt")[1].split("\n## ")[0]
MATRIX_ROWS, LAYER_ROWS, RESULT_ROWS = (
    [[cell.strip().replace("`", "") for cell in row.split("|")[1:-1]] for row in table.splitlines()[2:]]
    for table in re.findall(r"(?:^\|.*\n)+", SECTION, re.MULTILINE)
)


@pytest.fixture(params=[1, 2])
def names(request):
    """The variables of the tables."""
    random = np.random.default_rng(request.param)
    customers, sites = (random.random((count, 2)) * 1000 + 400_000 for count in (25, 8))
    distances, weights = cdist(customers, sites), random.integers(1, 100, 25)
    capacities = np.round(weights.sum() * random.uniform(0.3, 0.38, 8))
    # The worst sites, so that requiring them changes the optimum.
    indices = np.argsort(weights @ distances)[-2:]
    mask = np.isin(np.arange(8), indices).astype(int)
    return {
        "D": distances,
        "w": weights,
        "c": capacities,
        "p": 3,
        "r": distances.min(axis=1).max() + 1,
        "indices": indices,
        "mask": mask,
        "C": gpd.GeoDataFrame({"w": weights}, geometry=gpd.points_from_xy(*customers.T), crs=27700),
        "S": gpd.GeoDataFrame({"c": capacities, "mask": mask}, geometry=gpd.points_from_xy(*sites.T), crs=27700),
    }


def solve_theirs(call, constructor, names):
    models = {name: getattr(getattr(locate, name), constructor) for name in ("PMedian", "PCenter", "LSCP", "MCLP")}
    return eval(call, models | names).solve(pulp.HiGHS(msg=False, threads=1, gapRel=0))


def solve_ours(call, names):
    return eval(f"treeseed.{call}", {"treeseed": treeseed} | names)


def assert_same_optimum(model, plan, names):
    cost = names["w"].sum() - plan.cost if isinstance(model, locate.MCLP) else plan.cost
    assert (plan.status, cost) == ("optimal", pytest.approx(model.problem.objective.value()))


@pytest.mark.parametrize(("theirs", "ours"), MATRIX_ROWS)
def test_a_cost_matrix_gives_the_same_optimum(theirs, ours, names):
    model = solve_theirs(theirs, "from_cost_matrix", names)
    assert_same_optimum(model, solve_ours(f"solve_matrix(D, {ours})", names), names)


@pytest.mark.filterwarnings("ignore:.*no demand column")
@pytest.mark.parametrize(("theirs", "ours"), LAYER_ROWS)
def test_layers_give_the_same_optimum(theirs, ours, names):
    model = solve_theirs(theirs, "from_geodataframe", names)
    assert_same_optimum(model, solve_ours(f"solve(customers=C, sites=S, fixed_cost=0, {ours})", names), names)


@pytest.mark.parametrize(("theirs", "models", "ours"), RESULT_ROWS)
def test_a_plan_gives_the_same_results(theirs, models, ours, names):
    for name in models.split(", "):
        call, keywords = next(row for row in MATRIX_ROWS if row[0].startswith(name))
        # At this radius some customers stay uncovered.
        values = names | {"r": 250} if name == "MCLP" else names
        model = solve_theirs(call, "from_cost_matrix", values)
        # Of several optima, both must describe the same.
        opened = [round(variable.value()) == 1 for variable in model.fac_vars]
        plan = solve_ours(f"solve_matrix(D, {keywords}, required={opened})", values)
        expected, found = eval(f"model.{theirs}", {"model": model}), eval(ours, values | {"plan": plan})
        assert found == (expected if isinstance(expected, list) else pytest.approx(expected))


def test_the_rules_in_the_rows_bind(names):
    plain, *ruled = (ours for theirs, ours in MATRIX_ROWS if theirs.startswith("PMedian"))
    cost = solve_ours(f"solve_matrix(D, {plain})", names).cost
    assert ruled and all(solve_ours(f"solve_matrix(D, {ours})", names).cost > cost for ours in ruled)
