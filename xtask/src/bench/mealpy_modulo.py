"""Times `modulo` as a mealpy optimiser. Usage: BUDGET < INSTANCE.json; prints the seconds and the best cost.

mealpy has no Tree-Seed Algorithm (its TSA is the Tunicate Swarm Algorithm), so the same rule runs in its framework,
with NumPy for the seed and the cost.
"""
import json
import sys
import time

import numpy as np
from mealpy import FloatVar, Optimizer

TREES = 40
SEARCH_TENDENCY = 0.1


class TreeSeed(Optimizer):
    def __init__(self, epoch: int) -> None:
        super().__init__()
        self.epoch, self.pop_size, self.sort_flag = epoch, TREES, False

    def evolve(self, epoch: int) -> None:
        best, size = self.g_best.solution, self.problem.n_dims
        for index in range(TREES):
            tree, seeds = self.pop[index].solution, []
            for _ in range(self.generator.integers(4, 11)):
                neighbour = self.pop[(index + self.generator.integers(1, TREES)) % TREES].solution
                lead = np.where(self.generator.random(size) < SEARCH_TENDENCY, best, tree)
                seed = tree + self.generator.uniform(-1, 1, size) * (lead - neighbour)
                seeds.append(self.generate_agent(self.correct_solution(seed)))
            heir = min(seeds, key=lambda agent: agent.target.fitness)
            if heir.target.fitness < self.pop[index].target.fitness:
                self.pop[index] = heir


def main() -> None:
    budget = int(sys.argv[1])
    fixed, service = map(np.array, json.load(sys.stdin))
    evaluations = 0

    def cost(point: np.ndarray) -> float:
        nonlocal evaluations
        evaluations += 1
        is_open = np.floor(point) % 2 == 1
        return fixed[is_open].sum() + service[:, is_open].min(axis=1).sum() if is_open.any() else np.inf

    bounds = FloatVar(lb=[-10.0] * len(fixed), ub=[10.0] * len(fixed))
    problem = {"obj_func": cost, "bounds": bounds, "minmax": "min", "log_to": None}
    started = time.perf_counter()
    best = TreeSeed(epoch=budget // TREES).solve(problem, termination={"max_fe": budget}, seed=1)
    # mealpy stops between iterations, so it overshoots the budget a little.
    print((time.perf_counter() - started) * budget / evaluations, best.target.fitness)


if __name__ == "__main__":
    main()
