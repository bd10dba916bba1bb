"""Arrays and sparse matrices, as the model takes them."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._errors import InputError
from ._frames import is_instance
from ._keywords import check, unexpected


def floats(name: str, values: Any, masked: float = np.nan) -> NDArray[np.float64]:
    """Real numbers of any type and layout as floats in row order."""
    try:
        array = np.asarray(values)
        if array.dtype.kind in "biufO":
            array = np.asarray(array, dtype=np.float64, order="C")
            return np.where(np.ma.getmaskarray(values), masked, array) if np.ma.isMaskedArray(values) else array
    except (TypeError, ValueError, OverflowError):
        pass
    raise unexpected(name, values, "an array of real numbers")


def convert_costs(costs: Any) -> tuple[tuple[int, int], dict[str, Any]]:
    """The numbers of customers and sites, and the entries."""
    is_sparse = is_instance(costs, "scipy.sparse", "spmatrix") or is_instance(costs, "scipy.sparse", "sparray")
    matrix = costs if is_sparse else floats("costs", costs, masked=np.inf)
    if len(matrix.shape) != 2 or 0 in matrix.shape:
        raise InputError(
            f"costs has the shape {matrix.shape}; expected a row for each customer and a column for each site"
        )
    customers, sites = matrix.shape
    if is_sparse:
        rows = costs.tocsr(copy=True)
        rows.sum_duplicates()
        entries, layout = floats("costs", rows.data), (rows.indptr.astype(np.uintp), rows.indices.astype(np.uintp))
    else:
        entries, layout = matrix.reshape(-1), None
    for entry in np.flatnonzero(np.isnan(entries))[:1]:
        row = entry // sites if layout is None else np.searchsorted(layout[0], entry, side="right") - 1
        column = entry % sites if layout is None else layout[1][entry]
        raise InputError(f"costs[{row}, {column}] is NaN; use inf for a pair that cannot be served")
    return (customers, sites), {"costs": entries, "layout": layout}


def one_each(name: str, values: ArrayLike | None, count: int, what: str) -> NDArray[np.float64] | None:
    """One number for each of `count` rows or columns. A single number stands for all."""
    if values is None:
        return None
    array = floats(name, values)
    if array.ndim == 0:
        return np.full(count, array)
    if array.size != count or np.squeeze(array).ndim > 1:
        raise InputError(f"{name} has the shape {array.shape}; expected {count} numbers, one for each {what}")
    return array.reshape(-1)


def site_indices(name: str, sites: Iterable[int] | None, count: int) -> list[int]:
    """Indices of sites, given as such or as one True or False a site."""
    if sites is None:
        return []
    if isinstance(sites, str) or not isinstance(sites, Iterable):
        raise unexpected(name, sites, "a list of sites' indices")
    given = list(sites)
    if len(given) == count and all(isinstance(flag, bool | np.bool_) for flag in given):
        return [site for site, flag in enumerate(given) if flag]
    indices = [check(f"a site in {name}", site, int) for site in given]
    if indices and max(indices) >= count:
        raise InputError(f"{name} has the site {max(indices)}, but the columns of costs are 0 to {count - 1}")
    return indices
