"""Times treeseed beside spopt with HiGHS, model building included, and the engine's cost for a call of an objective.

It needs spopt and highspy. Each solver has one thread.
"""

import argparse
import time
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import pulp
from numpy.typing import NDArray
from spopt.locate import MCLP, PMedian

import treeseed

SITES, CUSTOMERS, OPEN, RADIUS = 100, 1000, 10, 150.0
# The open sites together hold this much more than the demand.
SLACK = 1.2
CALLS = 200_000


def timed(work: Callable[[], Any]) -> tuple[float, Any]:
    """The seconds that the work takes, and its result."""
    started = time.perf_counter()
    result = work()
    return time.perf_counter() - started, result


def with_highs(build: Callable[[], Any], limit: float) -> tuple[float, bool]:
    """The objective, and whether it is proven within HiGHS's default gap of 0.01%."""
    problem = build().problem
    problem.solve(pulp.HiGHS(msg=False, threads=1, timeLimit=limit))
    has_plan = problem.sol_status in (pulp.LpSolutionOptimal, pulp.LpSolutionIntegerFeasible)
    return pulp.value(problem.objective) if has_plan else np.nan, problem.sol_status == pulp.LpSolutionOptimal


def compare(seed: int, limit: float, only: str) -> None:
    """Prints a row for each problem, on points that are spread evenly over a square of side 1,000."""
    random = np.random.default_rng(seed)
    sites, customers = random.random((SITES, 2)) * 1000, random.random((CUSTOMERS, 2)) * 1000
    distances = np.linalg.norm(customers[:, None] - sites, axis=2)
    weights = random.integers(1, 100, CUSTOMERS)
    capacities = np.full(SITES, round(SLACK * weights.sum() / OPEN))
    median = partial(PMedian.from_cost_matrix, distances, weights, OPEN)
    problems: dict[str, tuple[Callable[[], Any], dict[str, Any]]] = {
        "p-median": (median, {}),
        "maximal covering": (
            partial(MCLP.from_cost_matrix, distances, weights, RADIUS, OPEN),
            {"minimize": "uncovered", "max_distance": RADIUS},
        ),
        "capacitated p-median": (
            partial(median, facility_capacities=capacities),
            {"capacities": "single", "capacity": capacities},
        ),
    }
    print("| Problem | spopt s | treeseed s | Ratio | spopt's objective | treeseed's |\n|---|---:|---:|---:|---:|---:|")
    for name, (build, keywords) in problems.items():
        if not name.startswith(only):
            continue
        ours, plan = timed(partial(treeseed.solve_matrix, distances, weights=weights, open=OPEN, threads=1, **keywords))
        theirs, (objective, is_proven) = timed(partial(with_highs, build, limit))
        # spopt gives the weight that is covered, and a plan the rest.
        value = weights.sum() - plan.cost if "minimize" in keywords else plan.cost
        shown = [
            f"{it:.1f}{'' if proven else ', unproven'}"
            for it, proven in [(objective, is_proven), (value, plan.status == "optimal")]
        ]
        print(f"| {name} | {theirs:.3g} | {ours:.3g} | {theirs / ours:.0f} | {' | '.join(shown)} |", flush=True)


def overhead() -> None:
    """Prints what a search takes beyond a plain loop over its objective, as the best of three."""

    def objective(x: NDArray[Any]) -> float:
        return float(np.count_nonzero(x))

    def loop(x: NDArray[Any]) -> None:
        for _ in range(CALLS):
            objective(x)

    binary = partial(treeseed.minimize_binary, objective, 100, max_evaluations=CALLS)
    searches: dict[str, Callable[[], object]] = {
        "adaptive": binary,
        "modulo": partial(binary, algorithm="modulo"),
        "sigmoid": partial(binary, algorithm="sigmoid"),
        "xor": partial(binary, algorithm="xor"),
        "simlogic": partial(binary, algorithm="simlogic"),
        "continuous": partial(treeseed.minimize_continuous, objective, [(-1, 1)] * 100, max_evaluations=CALLS),
    }
    print("\n| Variant | Microseconds added to a call |\n|---|---:|")
    for name, search in searches.items():
        plain = partial(loop, np.ones(100, dtype=float if name == "continuous" else bool))
        seconds = [min(timed(work)[0] for _ in range(3)) for work in (search, plain)]
        print(f"| {name} | {(seconds[0] - seconds[1]) / CALLS * 1e6:.2f} |")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--limit", type=float, default=300, help="HiGHS's time limit in seconds")
    parser.add_argument("--only", default="", help="the start of a problem's name")
    arguments = parser.parse_args()
    compare(arguments.seed, arguments.limit, arguments.only)
    overhead()
