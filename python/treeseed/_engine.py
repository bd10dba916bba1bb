"""The Tree-Seed Algorithm on a function of your own."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, Generic, SupportsFloat, TypeVar, Unpack

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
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
    objective: Callable[[NDArray[np.bool_]], SupportsFloat],
    dimensions: int,
    *,
    algorithm: Variant = "adaptive",
    **keywords: Unpack[BinaryKeywords],
) -> Best[np.bool_]:
    """Seeks the vector of bits with the least `objective`.

    An exception in the objective ends the search and comes through. Ctrl-C returns the best so far, with a warning.

    Args:
        objective: Takes a new array of booleans, which it may keep, and returns a cost. NaN counts as infinity.
        dimensions: The number of bits.
        algorithm: "adaptive" is ours. "modulo", "sigmoid" and "xor" are those of the paper Three Binary Versions of
            Tree-Seed Algorithm, "simlogic" is SimLogicTSA, and "random" is a control.
        **keywords: The search's flags of `tsa solve`, with _ for -. The usual ones follow.
        max_evaluations: 80,000 unless it or `time_limit` is set.
        time_limit: In seconds.
        target: Stops at this cost or below.
        seed: 1 unless set. The same seed gives the same search.
        progress: True shows a line, and a function receives a `Progress` for each new best cost.
    """
    values = check_all("minimize_binary", keywords, BinaryKeywords)
    values["algorithm"] = check("algorithm", algorithm, Variant)
    return Best(*_search(_native.minimize_binary, objective, check("dimensions", dimensions, int), values))


def minimize_continuous(
    objective: Callable[[NDArray[np.float64]], SupportsFloat],
    bounds: ArrayLike,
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
    return Best(*_search(_native.minimize_continuous, objective, ends.reshape(-1), values))


def _search(
    minimize: Callable[..., tuple[Any, float, int, float, str]],
    objective: object,
    space: object,
    values: Mapping[str, Any],
) -> tuple[Any, float, int, float, str]:
    if not callable(objective):
        raise unexpected("objective", objective, "a function")
    with observer(values.get("progress", False)) as on_progress:
        on_improvement = None if on_progress is None else lambda seconds, cost: on_progress(Progress(seconds, cost))
        best = minimize(objective, space, settings_json(values), on_improvement)
    if best[-1] == "cancelled":
        warn("interrupted; the result is the best so far")
    return best
