"""Prices a batch of vectors in one call, or in several processes."""

import numbers
import os
import reprlib
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ._errors import InputError
from ._keywords import unexpected
from ._processes import Objective, processes

Workers: TypeAlias = int | Callable[..., Iterable[object]]
OnBatch: TypeAlias = Callable[[NDArray[Any]], NDArray[np.float64]]

# The most that Python starts on Windows is 61; elsewhere this only stops a slip from swamping the machine.
_MAX_WORKERS = 61 if os.name == "nt" else 1024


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
        with processes(objective, count) as price_all:
            yield lambda batch: _costs(price_all(batch), len(batch))


def _count(workers: object) -> int:
    if isinstance(workers, numbers.Integral) and not isinstance(workers, bool):
        count = min(_usable_cores(), _MAX_WORKERS) if workers == -1 else int(workers)
        if 1 <= count <= _MAX_WORKERS:
            return count
    raise unexpected("workers", workers, f"1 to {_MAX_WORKERS}, -1 for all cores, or a function like map")


def _usable_cores() -> int:
    """The cores that this process may run on, which taskset, Slurm or a container may have narrowed."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return getattr(os, "process_cpu_count", os.cpu_count)() or 1


def _costs(returned: Any, count: int) -> NDArray[np.float64]:
    try:
        # Unlike numpy, `__float__` takes neither None nor text for a number.
        costs = np.array([cost.__float__() for cost in returned], dtype=np.float64)
    except (TypeError, AttributeError):
        costs = np.empty(0)
    if len(costs) != count:
        raise InputError(f"the objective returned {reprlib.repr(returned)} for {count} vectors; expected a number each")
    return costs
