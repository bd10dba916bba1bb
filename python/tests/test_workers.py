"""Workers that are not forked. Each case is a program of its own, since what matters is its main module."""

import multiprocessing
import os
import subprocess
import sys
from concurrent.futures.process import BrokenProcessPool

import pytest

import treeseed

START = """
import functools, multiprocessing, numpy as np, treeseed
from concurrent.futures.process import BrokenProcessPool

def distance(goal, x):
    return (x != goal[:5]).sum()

def search(objective):
    multiprocessing.set_start_method({method!r}, force=True)
    try:
        print("cost", treeseed.minimize_binary(objective, 5, workers=2, target=0).cost)
    except treeseed.InputError as error:
        print(isinstance(error, BrokenProcessPool), error)

# More than a pipe holds.
goal = np.arange(10**6) % 2
"""
GUARD = 'if __name__ == "__main__":\n    '
SEARCH = "search(functools.partial(distance, goal))"


@pytest.mark.parametrize("method", sorted(set(multiprocessing.get_all_start_methods()) - {"fork"}))
@pytest.mark.parametrize(
    ("source", "code", "expected"),
    [
        ("file", GUARD + SEARCH, ["cost 0.0"]),
        ("prompt", "search(np.sum)", ["cost 0.0"]),
        ("file", SEARCH, ["True no worker could start", 'under if __name__ == "__main__":']),
        ("file", GUARD + "def late(x): return 0\n    search(late)", ["True", "'late'", "not under if __name__"]),
        ("file", GUARD + "search(lambda x: 0)", ["<lambda>", "with def at the top level of a module"]),
        ("prompt", SEARCH, ["True", "'distance'", "notebook", "move it to a .py file"]),
        ("pipe", GUARD + SEARCH, ["True", "<stdin> is no file"]),
    ],
)
def test_workers_run_or_say_why_not(method, source, code, expected, tmp_path):
    script = START.format(method=method) + code
    (tmp_path / "search.py").write_text(script)
    words = {"file": ["search.py"], "prompt": ["-c", script], "pipe": ["-"]}[source]
    result = subprocess.run(
        [sys.executable, *words], input=script, cwd=tmp_path, capture_output=True, text=True, check=True, timeout=120
    )
    (line,) = result.stdout.splitlines()
    assert all(part in line for part in expected), line
    assert source == "pipe" or "Traceback" not in result.stderr


def ends_its_process(_):
    os._exit(1)


def test_a_worker_that_dies_is_explained():
    with pytest.raises(BrokenProcessPool, match="the objective crashed or exited"):
        treeseed.minimize_binary(ends_its_process, 5, workers=2)


@pytest.mark.skipif(not hasattr(os, "sched_setaffinity"), reason="the system has no CPU affinity")
def test_all_cores_are_those_of_the_affinity():
    cores, callers = os.sched_getaffinity(0), set()
    os.sched_setaffinity(0, {min(cores)})
    try:
        treeseed.minimize_binary(lambda _: callers.add(os.getpid()) or 0, 5, workers=-1)
    finally:
        os.sched_setaffinity(0, cores)
    # One core needs no other process.
    assert callers == {os.getpid()}
