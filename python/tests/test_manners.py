"""Each long search here ends by a signal or an exception. Its time limit only keeps a failure from hanging."""

import signal
import threading

import numpy as np
import pytest

import treeseed


@pytest.fixture
def hard():
    """Far too hard to prove."""
    return {"costs": np.random.default_rng(1).integers(1000, 2000, (400, 400)), "fixed_costs": 150, "time_limit": 60}


def test_ctrl_c_keeps_the_best_plan(hard):
    seen = []

    def interrupt(progress):
        seen.append(progress)
        signal.raise_signal(signal.SIGINT)

    with pytest.warns(treeseed.TreeseedWarning, match="interrupted"):
        plan = treeseed.solve_matrix(**hard, progress=interrupt)
    assert (plan.stopped_by, plan.status) == ("cancelled", "feasible")
    assert plan.cost <= seen[0].cost


def test_ctrl_c_keeps_a_sweeps_plans(hard):
    table = {"customer": [f"c{row}" for row in range(400)]} | {f"s{at}": it for at, it in enumerate(hard["costs"].T)}
    with pytest.warns(treeseed.TreeseedWarning) as caught:
        sweep = treeseed.sweep(costs=table, open=(1, 60), progress=lambda _: signal.raise_signal(signal.SIGINT))
    assert "interrupted" in str(caught[-1].message)
    assert 0 < len(sweep) < 60


def test_python_runs_during_a_solve_and_its_exception_ends_it(hard):
    # The observer runs on this thread, which it could not if the solver held the GIL.
    error, solvers = LookupError("mine"), []

    def fail(_):
        solvers.extend(thread for thread in threading.enumerate() if thread.name == "treeseed")
        raise error

    with pytest.raises(LookupError) as raised:
        treeseed.solve_matrix(**hard, progress=fail)
    assert raised.value is error and solvers
    for solver in solvers:
        solver.join(30)
        assert not solver.is_alive()


def test_progress_shows_only_when_asked(costs, capfd):
    treeseed.solve_matrix(costs, 50)
    assert capfd.readouterr() == ("", "")
    plan = treeseed.solve_matrix(costs, 50, progress=True)
    assert f"best {plan.cost:g}" in capfd.readouterr().err
