"""Runs `adaptive` on IOHprofiler's 25 pseudo-Boolean problems, beside a (1+1) EA, nevergrad and pymoo.

It needs ioh, and the other two packages if they run. Each run has its own instance, in which the bits are shuffled and a
random half of them inverted: otherwise most optima are all ones, which flatters any search that looks there.
A run ends at the optimum, where ioh knows it.
"""

import argparse
import contextlib
import math
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from itertools import product
from statistics import median
from typing import Any, NamedTuple

import ioh
import numpy as np
from numpy.typing import NDArray

import treeseed

PROBLEMS = range(1, 26)
# At an equal value, a rival that takes this many times fewer evaluations is ahead.
SLOWER = 1.5
# ioh states an optimum for these that is not one on every instance or size.
DOUBTFUL_OPTIMA = (22, 24)


class Result(NamedTuple):
    """The best value, without the instance's scaling, and the evaluation that first found it. More is better."""

    value: float
    evaluations: float


class FinishedError(Exception):
    """Ends a run alike for every library, in the middle of a generation if need be."""


class Run:
    """One instance as a cost to minimise, which keeps the score."""

    def __init__(self, problem: int, bits: int, budget: int, seed: int) -> None:
        # ioh shuffles the bits of its instances 51 to 100.
        self.problem = ioh.get_problem(problem, 51 + seed % 50, bits, ioh.ProblemClass.PBO)
        self.mask = np.random.default_rng([problem, seed]).integers(2, size=bits)
        self.has_optimum = problem not in DOUBTFUL_OPTIMA
        self.bits, self.budget, self.seed = bits, budget, seed
        self.evaluations, self.highest, self.best = 0, -math.inf, Result(-math.inf, 0)

    def cost(self, x: NDArray[Any]) -> float:
        """Raises `FinishedError` at the optimum and at the end of the budget."""
        value = float(self.problem((x.astype(int) ^ self.mask).tolist()))
        self.evaluations += 1
        if value > self.highest:
            self.highest, unscaled = value, round(self.problem.state.current_internal.y, 9)
            if unscaled > self.best.value:
                self.best = Result(unscaled, self.evaluations)
            if self.has_optimum and self.problem.state.optimum_found:
                raise FinishedError
        if self.evaluations == self.budget:
            raise FinishedError
        return -value


def adaptive(run: Run) -> None:
    """Ours, with its defaults."""
    treeseed.minimize_binary(run.cost, run.bits, max_evaluations=run.budget, seed=run.seed)


def one_plus_one(run: Run) -> None:
    """Flips each bit with a chance of 1/n, draws again if none flips, and accepts ties."""
    random = np.random.default_rng(run.seed)
    parent = random.random(run.bits) < 0.5
    cost = run.cost(parent)
    while True:
        flips = random.random(run.bits) < 1 / run.bits
        if flips.any() and (child_cost := run.cost(parent ^ flips)) <= cost:
            parent, cost = parent ^ flips, child_cost


def nevergrad(run: Run) -> None:
    """NGOpt, which chooses one of nevergrad's optimisers for the space and the budget."""
    import nevergrad as ng

    space = ng.p.TransitionChoice([0, 1], repetitions=run.bits, ordered=False)
    space.random_state = np.random.RandomState(run.seed)
    ng.optimizers.NGOpt(space, budget=run.budget).minimize(lambda x: run.cost(np.array(x)))


def pymoo(run: Run) -> None:
    """The genetic algorithm with the operators of pymoo's guide to binary problems, and its default population."""
    from pymoo.algorithms.soo.nonconvex.ga import GA
    from pymoo.operators.crossover.pntx import TwoPointCrossover
    from pymoo.operators.mutation.bitflip import BitflipMutation
    from pymoo.operators.sampling.rnd import BinaryRandomSampling
    from pymoo.optimize import minimize
    from pymoo.problems.functional import FunctionalProblem

    algorithm = GA(sampling=BinaryRandomSampling(), crossover=TwoPointCrossover(), mutation=BitflipMutation())
    problem = FunctionalProblem(run.bits, run.cost, xl=0, xu=1, vtype=bool)
    minimize(problem, algorithm, ("n_eval", run.budget), seed=run.seed)


RIVALS: dict[str, Callable[[Run], None]] = {"ea": one_plus_one, "nevergrad": nevergrad, "pymoo": pymoo}


def result(bits: int, budget: int, task: tuple[Callable[[Run], None], int, int]) -> Result:
    """One run of an algorithm on a problem, with a seed."""
    algorithm, problem, seed = task
    run = Run(problem, bits, budget, seed)
    with contextlib.suppress(FinishedError):
        algorithm(run)
    return run.best


def verdict(ours: Result, theirs: Result) -> str:
    """How `adaptive` stands, by the median value and then by the median evaluations."""
    if ours.value != theirs.value:
        return "ahead" if ours.value > theirs.value else "behind"
    if ours.evaluations > SLOWER * theirs.evaluations:
        return "behind"
    return "ahead" if theirs.evaluations > SLOWER * ours.evaluations else "level"


def compare(bits: int, budget: int, seeds: range, rivals: list[str]) -> None:
    """Prints each problem's medians, and then on which problems `adaptive` is level with each rival or behind it."""
    algorithms = [adaptive, *(RIVALS[name] for name in rivals)]
    verdicts: dict[str, dict[str, list[int]]] = {name: {"ahead": [], "level": [], "behind": []} for name in rivals}
    print(
        f"{bits} bits, {budget} evaluations, {len(seeds)} runs: the median value, and the evaluations that found it\n"
    )
    print(f"| Problem | adaptive | {' | '.join(rivals)} |\n|---|{'---:|' * len(algorithms)}")
    with ProcessPoolExecutor() as pool:
        for problem in PROBLEMS:
            results = list(pool.map(partial(result, bits, budget), product(algorithms, [problem], seeds)))
            groups = (results[first : first + len(seeds)] for first in range(0, len(results), len(seeds)))
            ours, *others = (Result(*map(median, zip(*group, strict=True))) for group in groups)
            for name, theirs in zip(rivals, others, strict=True):
                verdicts[name][verdict(ours, theirs)].append(problem)
            cells = " | ".join(f"{it.value:.5g} at {it.evaluations:.0f}" for it in (ours, *others))
            print(f"| {problem} {ioh.ProblemClass.PBO.problems[problem]} | {cells} |", flush=True)
    print()
    for name, found in verdicts.items():
        print(
            f"{name}: adaptive is ahead on {len(found['ahead'])}, level on {found['level']}, behind on {found['behind']}"
        )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--bits", type=int, default=100, help="a square number, for the problems on a grid")
    parser.add_argument("--budget", type=int, default=20_000)
    parser.add_argument("--runs", type=int, default=11)
    parser.add_argument("--seed", type=int, default=1, help="of the first run")
    parser.add_argument("--rivals", nargs="+", choices=RIVALS, default=list(RIVALS))
    arguments = parser.parse_args()
    compare(arguments.bits, arguments.budget, range(arguments.seed, arguments.seed + arguments.runs), arguments.rivals)
