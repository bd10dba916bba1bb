"""Prices a batch of vectors in one call, or in several processes."""

import multiprocessing
import numbers
import os
import pickle
import reprlib
import signal
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ProcessPoolExecutor
from contextlib import contextmanager
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ._errors import InputError
from ._keywords import unexpected

Objective: TypeAlias = Callable[[NDArray[Any]], object]
Workers: TypeAlias = int | Callable[..., Iterable[object]]
OnBatch: TypeAlias = Callable[[NDArray[Any]], NDArray[np.float64]]

# The most that Python starts on Windows is 61; elsewhere this only stops a slip from swamping the machine.
_MAX_WORKERS = 61 if os.name == "nt" else 1024

# Set in a worker, which so receives the objective and its data once and not with every vector.
_objective: Objective


@contextmanager
def batch_objective(objective: Objective, vectorized: bool, workers: object) -> Iterator[OnBatch | None]:
    """A function from a matrix to the costs of its rows, or None if vectors are to be priced one by one."""
    if workers is None:
        yield (lambda batch: _costs(objective(batch), len(batch))) if vectorized else None
    elif vectorized:
        raise InputError("vectorized and workers exclude each other; a vectorized objective shares out its own batch")
    elif callable(workers):
        yield lambda batch: _costs(list(workers(objective, list(batch))), len(batch))
    elif (count := _count(workers)) == 1:
        yield lambda batch: _costs([objective(vector) for vector in batch], len(batch))
    else:
        with _processes(objective, count) as price_all:
            yield lambda batch: _costs(price_all(batch), len(batch))


def _count(workers: object) -> int:
    if isinstance(workers, numbers.Integral) and not isinstance(workers, bool):
        count = min(os.cpu_count() or 1, _MAX_WORKERS) if workers == -1 else int(workers)
        if 1 <= count <= _MAX_WORKERS:
            return count
    raise unexpected("workers", workers, f"1 to {_MAX_WORKERS}, -1 for all cores, or a function like map")


def _costs(returned: Any, count: int) -> NDArray[np.float64]:
    try:
        # Unlike numpy, `__float__` takes neither None nor text for a number.
        costs = np.array([cost.__float__() for cost in returned], dtype=np.float64)
    except (TypeError, AttributeError):
        costs = np.empty(0)
    if len(costs) != count:
        raise InputError(f"the objective returned {reprlib.repr(returned)} for {count} vectors; expected a number each")
    return costs


@contextmanager
def _processes(objective: Objective, count: int) -> Iterator[Callable[[NDArray[Any]], list[object]]]:
    context = multiprocessing.get_context()
    if context.get_start_method() != "fork":
        try:
            pickle.dumps(objective)
        except (pickle.PicklingError, AttributeError, TypeError) as error:
            raise InputError(
                f"workers cannot receive the objective ({error}); define it at the top level of a module, "
                "or give workers the map of a thread pool"
            ) from None
    pids = context.SimpleQueue()

    def price_all(batch: NDArray[Any]) -> list[object]:
        try:
            return [call.result() for call in [pool.submit(_price, vector) for vector in batch]]
        except BaseException:
            # The search ends here, and the pool would wait for the rest of a costly batch.
            ours = {pids.get() for _ in iter(pids.empty, True)}
            for child in multiprocessing.active_children():
                if child.pid in ours:
                    child.terminate()
            raise

    with ProcessPoolExecutor(count, context, _start_worker, (objective, pids)) as pool:
        yield price_all


def _start_worker(objective: Objective, pids: Any) -> None:
    global _objective
    _objective = objective
    # Ctrl-C reaches every process of the terminal, and is the parent's to answer.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    pids.put(os.getpid())


def _price(vector: NDArray[Any]) -> object:
    return _objective(vector)
