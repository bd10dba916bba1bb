import signal

import numpy as np
import pytest

import treeseed

PATTERN = np.random.default_rng(1).random(70) < 0.5


def mismatches(x):
    return (x != PATTERN).sum()


def test_the_default_finds_a_hidden_pattern():
    best = treeseed.minimize_binary(mismatches, 70, max_evaluations=20_000, seed=1, target=0)
    assert (best.x.tolist(), best.cost, best.stopped_by) == (PATTERN.tolist(), 0, "target")


def test_each_variant_is_its_own_seeded_search_within_the_budget():
    def trace(algorithm, seed):
        seen = []
        best = treeseed.minimize_binary(
            lambda x: seen.append(x) or mismatches(x), 70, algorithm=algorithm, seed=seed, max_evaluations=300
        )
        assert best.evaluations == len(seen) == 300
        assert best.cost == mismatches(best.x) == min(map(mismatches, seen))
        return np.array(seen).tobytes()

    variants = ["adaptive", "modulo", "sigmoid", "xor", "simlogic", "random"]
    assert len({trace(variant, seed) for variant in variants for seed in (1, 1, 2)}) == 12


def test_the_continuous_version_finds_a_bowls_bottom():
    steps = []
    best = treeseed.minimize_continuous(
        lambda x: ((x - [3, -1]) ** 2).sum(), [(-5, 5)] * 2, max_evaluations=20_000, progress=steps.append
    )
    assert best.x == pytest.approx([3, -1], abs=1e-3)
    assert steps[-1].cost == best.cost < steps[0].cost


@pytest.mark.parametrize("error", [ZeroDivisionError("mine"), TypeError("mine"), SystemExit(3)])
def test_an_exception_comes_through_at_once(error):
    calls = []

    def objective(x):
        calls.append(x)
        if len(calls) == 50:
            raise error
        return 0

    with pytest.raises(type(error)) as raised:
        treeseed.minimize_binary(objective, 70)
    assert raised.value is error and len(calls) == 50


def test_ctrl_c_keeps_the_best_vector():
    costs = []

    def objective(x):
        if len(costs) == 50:
            signal.raise_signal(signal.SIGINT)
        costs.append(mismatches(x))
        return costs[-1]

    with pytest.warns(treeseed.TreeseedWarning, match="interrupted"):
        best = treeseed.minimize_binary(objective, 70)
    assert (best.cost, best.evaluations, best.stopped_by) == (min(costs), 50, "cancelled")


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: treeseed.minimize_binary(sum, 0), "no dimensions"),
        (lambda: treeseed.minimize_binary(sum, 10**15), "past the limit"),
        (lambda: treeseed.minimize_binary(sum, 5, trees=1), "trees is 1"),
        (lambda: treeseed.minimize_binary(sum, 5, algorithm="hybrid"), "algorithm is 'hybrid'"),
        (lambda: treeseed.minimize_binary(5, 5), "objective is 5"),
        (lambda: treeseed.minimize_binary(lambda x: None, 5), "returned None"),
        (lambda: treeseed.minimize_continuous(sum, [0, 1]), "bounds has the shape"),
        (lambda: treeseed.minimize_continuous(sum, [(0, 1), (1, 0)]), r"bounds\[1\]"),
    ],
)
def test_bad_input_is_refused(call, message):
    with pytest.raises(treeseed.InputError, match=message):
        call()
