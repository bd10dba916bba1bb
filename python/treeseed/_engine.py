"""The Tree-Seed Algorithm on a function of your own."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, Generic, TypeVar, Unpack

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._batches import Workers, batch_objective
from ._errors import InputError, warn
from ._keywords import BinaryKeywords, ContinuousKeywords, Variant, check, check_all, settings_json, unexpected
from ._matrix import floats
from ._progress import Progress, observer

Element = TypeVar("Element", np.bool_, np.float64)


@dataclass(frozen=True, eq=False)
class Best(Generic[Element]):
    """The best vector of a search, and how the search ended."""

    x: NDArray[Element]
    """The vector; the first among equals."""
    cost: float
    """What the objective returned for it."""
    evaluations: int
    """How many vectors were priced."""
    seconds: float
    """How long the search took."""
    stopped_by: str
    """One of "evaluations", "time", "target", "cancelled" after Ctrl-C, and "exhausted" if no vector is left."""


def minimize_binary(
    objective: Callable[[NDArray[np.bool_]], ArrayLike],
    dimensions: int,
    *,
    algorithm: Variant = "adaptive",
    ones: int | tuple[int, int] | range | None = None,
    start: ArrayLike | None = None,
    vectorized: bool = False,
    workers: Workers | None = None,
    **keywords: Unpack[BinaryKeywords],
) -> Best[np.bool_]:
    """Seeks the vector of bits with the least `objective`.

    An exception in the objective ends the search and comes through. Ctrl-C returns the best so far, with a warning.

    Args:
        objective: Takes a new array of booleans, which it may keep, and returns a cost. NaN counts as infinity.
        dimensions: The number of bits.
        algorithm: "adaptive" is ours. "modulo", "sigmoid" and "xor" are those of the paper Three Binary Versions of
            Tree-Seed Algorithm, "simlogic" is SimLogicTSA, and "random" is a control.
        ones: How many bits are true: exactly `5`, or 3 to 8 as `(3, 8)` or `range(3, 9)`. The objective sees no other
            vector, and a start with another number is refused. Only "adaptive" takes it.
        start: A vector to start from, or a row for each of several. They are priced first.
        vectorized: If true, the objective takes a batch, with a row for each vector, and returns a cost for each.
        workers: Prices each batch in this many processes, or with -1 in one for each core that this process may use.
            It may also be a function like `map`, such as that of a thread pool. The result is the same for any number.
        **keywords: The search's flags of `tsa solve`, with _ for -. The usual ones follow.
        max_evaluations: 80,000 unless it or `time_limit` is set.
        time_limit: In seconds.
        target: Stops at this cost or below.
        seed: 1 unless set. The same seed gives the same search.
        progress: True shows a line, and a function receives a `Progress` for each new best cost.
    """
    values = check_all("minimize_binary", keywords, BinaryKeywords)
    values["algorithm"] = check("algorithm", algorithm, Variant)
    dimensions = check("dimensions", dimensions, int)
    ends = None if ones is None else _ends(ones)
    starts = _starts(start, dimensions)
    for value in starts[(starts != 0) & (starts != 1)]:
        raise InputError(f"start holds {value:g}; expected True and False, or 1 and 0")
    with _request(objective, vectorized, workers, values) as request:
        return _best(*_native.minimize_binary(request, dimensions, starts.astype(bool), ends))


def minimize_continuous(
    objective: Callable[[NDArray[np.float64]], ArrayLike],
    bounds: ArrayLike,
    *,
    start: ArrayLike | None = None,
    vectorized: bool = False,
    workers: Workers | None = None,
    **keywords: Unpack[ContinuousKeywords],
) -> Best[np.float64]:
    """Seeks the real vector with the least `objective`, by Kiran's Tree-Seed Algorithm.

    `bounds` has a (low, high) for each dimension. The keywords are those of `minimize_binary`.
    """
    values = check_all("minimize_continuous", keywords, ContinuousKeywords)
    ends = floats("bounds", bounds)
    if ends.ndim != 2 or ends.shape[1] != 2:
        raise InputError(f"bounds has the shape {ends.shape}; expected a (low, high) for each dimension")
    for dimension in np.flatnonzero(~np.isfinite(ends).all(axis=1) | (ends[:, 0] > ends[:, 1])):
        raise InputError(f"bounds[{dimension}] is {ends[dimension].tolist()}; expected finite ends, the lower first")
    starts = _starts(start, len(ends))
    with _request(objective, vectorized, workers, values) as request:
        return _best(*_native.minimize_continuous(request, ends.reshape(-1), starts))


def _ends(ones: object) -> tuple[int, int]:
    """The fewest and the most ones."""
    if isinstance(ones, range) and ones.step == 1 and ones:
        ones = (ones[0], ones[-1])
    elif not isinstance(ones, Iterable):
        ones = (ones, ones)
    if not isinstance(ones, tuple) or len(ones) != 2:
        raise unexpected("ones", ones, "a number, both ends as in (3, 8), or consecutive numbers as in range(3, 9)")
    return check("ones", ones[0], int), check("ones", ones[1], int)


def _starts(start: ArrayLike | None, dimensions: int) -> NDArray[np.float64]:
    """The vectors, one after another."""
    vectors = floats("start", [] if start is None else start)
    if vectors.shape != (0,) and (vectors.ndim not in (1, 2) or vectors.shape[-1] != dimensions):
        raise InputError(f"start has the shape {vectors.shape}; expected {dimensions} values, or rows of as many")
    return vectors.reshape(-1)


@contextmanager
def _request(
    objective: object, vectorized: object, workers: object, values: Mapping[str, Any]
) -> Iterator[dict[str, object]]:
    if not callable(objective):
        raise unexpected("objective", objective, "a function")
    with (
        batch_objective(objective, check("vectorized", vectorized, bool), workers) as on_batch,
        observer(values.get("progress", False)) as on_progress,
    ):
        on_improvement = None if on_progress is None else lambda seconds, cost: on_progress(Progress(seconds, cost))
        yield {
            "objective": objective if on_batch is None else on_batch,
            "takes_batches": on_batch is not None,
            "settings": settings_json(values),
            "on_improvement": on_improvement,
        }


def _best(x: NDArray[Element], cost: float, evaluations: int, seconds: float, stopped_by: str) -> Best[Element]:
    if stopped_by == "cancelled":
        warn("interrupted; the result is the best so far")
    return Best(x, cost, evaluations, seconds, stopped_by)
