import multiprocessing
import os
import runpy
import signal
import time
from concurrent.futures import ThreadPoolExecutor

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


def facts(best):
    return best.x.tolist(), best.cost, best.evaluations, best.stopped_by


@pytest.mark.parametrize("algorithm", ["adaptive", "modulo", "simlogic"])
def test_batches_and_workers_give_the_plain_search(algorithm):
    def search(objective=mismatches, **keywords):
        return facts(treeseed.minimize_binary(objective, 70, algorithm=algorithm, max_evaluations=81, **keywords))

    shapes = []
    assert search(lambda rows: shapes.append(rows.shape) or (rows != PATTERN).sum(axis=1), vectorized=True) == search()
    assert sum(rows for rows, _ in shapes) == 81 and len(shapes) < 16
    with ThreadPoolExecutor(3) as threads:
        assert all(search(workers=workers) == search() for workers in (1, 2, -1, threads.map))


def test_a_target_ends_any_number_of_workers_alike():
    one, three = (facts(treeseed.minimize_binary(mismatches, 70, target=9, workers=count)) for count in (1, 3))
    assert one == three and one[-1] == "target"


def process_id(_):
    return os.getpid()


def test_workers_are_other_processes_and_end_with_the_search():
    assert treeseed.minimize_continuous(process_id, [(0, 1)], max_evaluations=50, workers=2).cost != os.getpid()
    assert multiprocessing.active_children() == []


def fails_or_hangs(x):
    return 1 // int(x[0]) if not x[0] else time.sleep(3600)


def test_a_workers_exception_comes_through_without_waiting_for_the_others():
    with pytest.raises(ZeroDivisionError):
        treeseed.minimize_binary(fails_or_hangs, 2, start=[[0, 0], [1, 0], [1, 1]], workers=2)
    assert multiprocessing.active_children() == []


def test_ctrl_c_in_a_batch_keeps_the_earlier_batches():
    costs = []

    def objective(rows):
        if len(costs) > 50:
            signal.raise_signal(signal.SIGINT)
        costs.extend(map(mismatches, rows))
        return costs[-len(rows) :]

    with pytest.warns(treeseed.TreeseedWarning, match="interrupted"):
        best = treeseed.minimize_binary(objective, 70, vectorized=True)
    assert (best.cost, best.evaluations) == (min(costs), len(costs))


def test_a_search_begins_with_its_starts():
    seen, starts = [], np.array([~PATTERN, PATTERN]).T.astype(np.int8).T
    best = treeseed.minimize_binary(lambda x: seen.append(x) or mismatches(x), 70, start=starts, target=0)
    assert np.array_equal(seen, starts) and best.cost == 0
    best = treeseed.minimize_continuous(lambda x: abs(x - [0.25, 3]).sum(), [(0, 5)] * 2, start=[0.25, 3], target=0)
    assert facts(best) == ([0.25, 3], 0, 1, "target")


@pytest.mark.parametrize(
    ("ones", "fewest", "most"),
    [(5, 5, 5), (np.int64(60), 60, 60), ((3, 8), 3, 8), (range(9), 0, 8), ((60, 99), 60, 70)],
)
def test_ones_holds_for_every_vector_however_it_is_priced(ones, fewest, most):
    def search(objective, **keywords):
        return facts(treeseed.minimize_binary(objective, 70, ones=ones, max_evaluations=1500, **keywords))

    counts = []
    plain = search(lambda x: counts.append(x.sum()) or mismatches(x))
    assert plain == search(
        lambda rows: counts.extend(rows.sum(axis=1)) or (rows != PATTERN).sum(axis=1), vectorized=True
    )
    assert plain == search(mismatches, workers=2)
    assert len(counts) == 3000 and fewest <= min(counts) and max(counts) <= most
    assert plain[1] == min(abs(count - PATTERN.sum()) for count in (fewest, most))


def test_no_ones_is_a_space_of_one_vector():
    best = treeseed.minimize_binary(mismatches, 70, ones=0)
    assert (best.x.any(), best.stopped_by) == (False, "exhausted")


@pytest.mark.parametrize("seed", [1, 2, 3])
def test_the_huff_example_finds_the_stores_that_enumeration_does(root, seed):
    example = runpy.run_path(root / "python/examples/huff_stores.py")
    market = example["draw_market"](sites=30, customers=200, rivals=6, seed=seed)
    assert example["search"](market, stores=4, evaluations=1500) == example["enumerate_all"](market, stores=4)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: treeseed.minimize_binary(sum, 0), "no dimensions"),
        (lambda: treeseed.minimize_binary(sum, 10**15), "past the limit"),
        (lambda: treeseed.minimize_binary(sum, 5, trees=1), "trees is 1"),
        (lambda: treeseed.minimize_binary(sum, 5, algorithm="hybrid"), "algorithm is 'hybrid'"),
        (lambda: treeseed.minimize_binary(5, 5), "objective is 5"),
        (lambda: treeseed.minimize_binary(lambda x: None, 5), "returned None"),
        (lambda: treeseed.minimize_binary(sum, 5, start=[1, 0]), "start has the shape"),
        (lambda: treeseed.minimize_binary(sum, 2, start=[1, 2]), "start holds 2"),
        (lambda: treeseed.minimize_binary(sum, 5, ones=6), "at least 6, but a vector has only 5 bits"),
        (lambda: treeseed.minimize_binary(sum, 5, ones=(3, 2)), "ones is 3 to 2"),
        (lambda: treeseed.minimize_binary(sum, 5, ones=range(3, 3)), r"ones is range\(3, 3\)"),
        (lambda: treeseed.minimize_binary(sum, 5, ones=range(0, 5, 2)), "consecutive"),
        (lambda: treeseed.minimize_binary(sum, 5, ones=[1, 3]), r"ones is \[1, 3\]"),
        (lambda: treeseed.minimize_binary(sum, 5, ones=-1), "ones is -1"),
        (lambda: treeseed.minimize_binary(sum, 5, ones=True), "ones is True"),
        (lambda: treeseed.minimize_binary(sum, 5, ones=2, algorithm="xor"), "ones is set, but only"),
        (lambda: treeseed.minimize_binary(sum, 2, ones=1, start=[1, 1]), r"start\[0\] has 2 of its bits set"),
        (lambda: treeseed.minimize_binary(sum, 5, workers=0), "workers is 0"),
        (lambda: treeseed.minimize_binary(sum, 5, workers=2, vectorized=True), "exclude each other"),
        (lambda: treeseed.minimize_binary(np.sum, 5, vectorized=True), "for 6 vectors"),
        (lambda: treeseed.minimize_binary(lambda x: None, 5, workers=1), "None"),
        (lambda: treeseed.minimize_continuous(sum, [(0, 1)], start=[2]), r"start\[0\]\[0\] is 2"),
        (lambda: treeseed.minimize_continuous(sum, [0, 1]), "bounds has the shape"),
        (lambda: treeseed.minimize_continuous(sum, [(0, 1), (1, 0)]), r"bounds\[1\]"),
    ],
)
def test_bad_input_is_refused(call, message):
    with pytest.raises(treeseed.InputError, match=message):
        call()
