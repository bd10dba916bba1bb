"""Worker processes for an objective, under any start method.

A forked worker inherits the objective. Under spawn and forkserver it is a new interpreter, which first imports the main
script and then unpickles the objective, and either step can fail.
"""

import copy
import multiprocessing
import os
import pickle
import signal
import sys
import tempfile
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from contextlib import contextmanager
from multiprocessing.context import BaseContext
from multiprocessing.process import BaseProcess
from pathlib import Path
from typing import Any, TypeAlias, cast

from numpy.typing import NDArray

from ._errors import InputError

Objective: TypeAlias = Callable[[NDArray[Any]], object]

_GUARD = 'if __name__ == "__main__":'
_OR_THREADS = "or give workers the map of a thread pool"

# Set in a worker, which so receives the objective and its data once and not with every vector.
_objective: Objective | Path


class _WorkersError(InputError, BrokenProcessPool):
    """The workers cannot start. It is also what a process pool raises then."""


@contextmanager
def processes(objective: Objective, count: int) -> Iterator[Callable[[NDArray[Any]], list[object]]]:
    """A function that gives the objective's value for each row of a matrix, from `count` processes."""
    if getattr(multiprocessing.current_process(), "_inheriting", False):
        # This is a worker that is importing a script without a guard. Its parent says so, once.
        sys.exit(1)
    workers: list[BaseProcess] = []
    context = _noting_context(workers)
    method = context.get_start_method()
    starts = context.SimpleQueue()

    def submit(vector: NDArray[Any]) -> Future[object]:
        try:
            return pool.submit(_price, vector)
        except (EOFError, ConnectionError) as error:
            raise BrokenProcessPool("the fork server has ended") from error

    def price_all(batch: NDArray[Any]) -> list[object]:
        try:
            return [call.result() for call in [submit(vector) for vector in batch]]
        except BaseException as error:
            # The search ends here, and the pool would wait for the rest of a costly batch.
            # One that is still starting must end too, or it would wait for ever for a lock that another has held.
            has_any_started = not starts.empty()
            for worker in workers:
                if worker.pid is not None:
                    worker.terminate()
            if type(error) is not BrokenProcessPool:
                raise
            if not has_any_started and method != "fork":
                raise _WorkersError(_why_none_started(method)) from None
            raise BrokenProcessPool(
                "a worker ended abruptly: the objective crashed or exited, or the system killed it for lack of "
                "memory; try workers=1 to see which"
            ) from error

    with (
        _for_workers(objective, method) as sent,
        ProcessPoolExecutor(count, context, _start_worker, (sent, starts)) as pool,
    ):
        yield price_all


def _noting_context(made: list[BaseProcess]) -> BaseContext:
    """The default context, except that it adds each process that it makes to a list."""
    context: Any = copy.copy(multiprocessing.get_context())
    new_process = context.Process

    def noted(*arguments: Any, **keywords: Any) -> BaseProcess:
        made.append(new_process(*arguments, **keywords))
        return made[-1]

    context.Process = noted
    return cast(BaseContext, context)


@contextmanager
def _for_workers(objective: Objective, method: str) -> Iterator[Objective | Path]:
    """The objective, or a file with its pickle.

    Python would send a pickle through a pipe, and wait for ever if the worker ended before it had read a large one.
    """
    if method == "fork":
        yield objective
        return
    with tempfile.TemporaryDirectory(prefix="treeseed-") as folder:
        path = Path(folder) / "objective.pickle"
        try:
            with path.open("wb") as file:
                pickle.dump(objective, file)
        except (pickle.PicklingError, AttributeError, TypeError, RuntimeError) as error:
            raise InputError(
                f"workers cannot receive the objective, which the start method {method} must pickle ({error}); define "
                f"it with def at the top level of a module, bind its data with functools.partial, {_OR_THREADS}"
            ) from None
        yield path


def _why_none_started(method: str) -> str:
    script = getattr(sys.modules["__main__"], "__file__", None)
    start = f"no worker could start: under the start method {method}, each first runs the main script"
    if script is not None and not os.path.exists(script):
        return f"{start}, and {script} is no file; run the script from a file, {_OR_THREADS}"
    return f"{start} again; put the search, and all else that must run once, under {_GUARD}"


def _start_worker(objective: Objective | Path, starts: Any) -> None:
    global _objective
    _objective = objective
    # Ctrl-C reaches every process of the terminal, and is the parent's to answer.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    starts.put(None)


def _price(vector: NDArray[Any]) -> object:
    global _objective
    # Not in `_start_worker`, whose exception would break the pool and never reach the parent.
    if isinstance(_objective, Path):
        _objective = _load(_objective)
    return _objective(vector)


def _load(path: Path) -> Objective:
    try:
        with path.open("rb") as file:
            objective: Objective = pickle.load(file)
    except (AttributeError, ImportError) as error:
        if hasattr(sys.modules["__main__"], "__file__"):
            remedy = f"define it at the top level of a module, and not under {_GUARD}"
        else:
            remedy = "they cannot see what a notebook or a prompt defines, so move it to a .py file and import it"
        raise _WorkersError(f"workers cannot import the objective ({error}); {remedy}, {_OR_THREADS}") from None
    return objective
