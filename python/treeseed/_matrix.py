"""Arrays and sparse matrices, as the model takes them."""

import datetime
import numbers
import reprlib
from collections.abc import Iterable, Iterator, Mapping
from collections.abc import Set as AbstractSet
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._errors import InputError, warn
from ._keywords import check, unexpected
from ._labels import aligned, as_labels, check_against_ids, may_name_ids
from ._optional import arrow_columns, is_instance, to_list

_MINUTE = np.timedelta64(1, "m")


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
    is_sparse = is_instance(costs, "scipy.sparse", "spmatrix", "sparray")
    matrix = costs if is_sparse else floats("costs", _in_minutes(costs), masked=np.inf)
    if len(matrix.shape) != 2 or 0 in matrix.shape:
        raise InputError(
            f"costs has the shape {matrix.shape}; expected a row for each customer and a column for each site"
        )
    customers, sites = matrix.shape
    _check_has_no_ids(costs, matrix)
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


def _in_minutes(costs: Any) -> Any:
    """A matrix of durations as minutes, as in a table. Any other stays as it is."""
    try:
        array = np.asanyarray(costs)
    except (TypeError, ValueError):
        return costs
    if array.dtype.kind not in "mO" or array.ndim != 2:
        return array if array.dtype.kind in "biuf" else costs
    is_listed = isinstance(costs, list | tuple)
    if array.dtype.kind == "m" and not is_listed:
        minutes = array / _MINUTE
    else:
        # In a list, numpy would give a bare number the unit of the durations beside it.
        cells = [cell for row in (costs if is_listed else np.asarray(array)) for cell in row]
        if not any(isinstance(cell, datetime.timedelta | np.timedelta64) for cell in cells):
            return costs
        minutes = np.reshape([_cell_in_minutes(cell) for cell in cells], array.shape)
    minutes = np.where(np.ma.getmaskarray(array), np.inf, minutes)
    for row, column in np.argwhere(np.isnan(minutes))[:1]:
        raise InputError(
            f'costs[{row}, {column}] is NaT; convert the durations to minutes, as with costs / np.timedelta64(1, "m"), '
            "and use inf for a pair that cannot be served"
        )
    return minutes


def _cell_in_minutes(cell: Any) -> float:
    """One cell of a matrix that has durations. Of plain numbers, only 0 and inf mean the same in every unit."""
    if isinstance(cell, datetime.timedelta):
        return cell / datetime.timedelta(minutes=1)
    if isinstance(cell, np.timedelta64):
        return float(cell / _MINUTE)
    if cell is None or str(cell) in ("NaT", "nan", "<NA>"):
        return np.nan
    if isinstance(cell, numbers.Real) and cell in (0, np.inf):
        return float(cell)
    raise InputError(f"costs mixes durations with {reprlib.repr(cell)}, which has no unit; give all values one way")


def _site_labels(costs: Any) -> list[str]:
    """The headers of a frame or a table. An array has none."""
    if is_instance(costs, "pandas", "DataFrame"):
        return as_labels(costs.columns)
    return [header for header, _ in arrow_columns(costs) or []]


def _check_has_no_ids(costs: Any, matrix: Any) -> None:
    """Refuses a column that is headed as ids and holds distinct whole numbers, since it would become a site."""
    if is_instance(costs, "pyarrow", "Table", "RecordBatch"):
        headers = costs.schema.names
    else:
        headers = _site_labels(costs)
    suspects = [column for column, it in enumerate(headers) if may_name_ids(it) or it.startswith("__index_level_")]
    if len(suspects) == len(headers):
        return
    # In a matrix between the states, ID is Idaho.
    rows = set(as_labels(costs.index)) if suspects and is_instance(costs, "pandas", "DataFrame") else set()
    for column in suspects:
        values = matrix[:, column]
        are_whole = np.all(np.isfinite(values) & (values == np.floor(values)))
        if headers[column] not in rows and are_whole and len(np.unique(values)) == len(values):
            raise InputError(
                f"the column {headers[column]!r} of costs seems to hold ids, and every column is a site; leave it "
                "out, as with set_index, or if it is a site, pass costs.to_numpy()"
            )


def convert_customers(costs: Any, count: int, *, weights: Any, demands: Any) -> dict[str, Any]:
    """The numbers that go with the rows of `costs`."""
    vectors = _along(costs, "index", {"weights": weights, "demands": demands})
    if demands is None:
        vectors["demands"] = vectors["weights"]
    return {name: _one_each(name, it, count, "row of costs, which is a customer") for name, it in vectors.items()}


def convert_sites(
    costs: Any, count: int, *, fixed_costs: Any, capacity: Any, required: Any, excluded: Any
) -> dict[str, Any]:
    """The numbers and rules that go with the columns of `costs`."""
    rules = {"required": required, "excluded": excluded}
    # An iterator can be read only once.
    rules = {name: list(sites) if isinstance(sites, Iterator) else sites for name, sites in rules.items()}
    # The labels of a mask name sites, and those of a Series of indices do not.
    masks = {name: sites for name, sites in rules.items() if _is_pandas_mask(name, sites)}
    vectors = {"fixed_costs": 0 if fixed_costs is None else fixed_costs, "capacity": capacity} | masks
    if (columns := arrow_columns(costs)) is not None:
        # A polars or pyarrow table always has headers, which may be mere placeholders such as column_0. So a Series
        # is paired with it by position, and refused only if its labels are those headers in other positions.
        check_against_ids(vectors, "the columns of costs", [header for header, _ in columns])
    vectors = rules | _along(costs, "columns", vectors)
    indices = {name: _site_indices(name, vectors[name], count) for name in rules}
    for name in rules:
        if indices[name] and not _is_mask(_listed(name, vectors[name])):
            _check_are_no_labels(name, indices[name], _site_labels(costs))
    for site in set(indices["required"]) & set(indices["excluded"]):
        raise InputError(f"site {site} is in both required and excluded")
    column = "column of costs, which is a site"
    return indices | {
        "fixed_costs": _one_each("fixed_costs", vectors["fixed_costs"], count, column),
        "capacities": _one_each("capacity", vectors["capacity"], count, column),
    }


def _along(costs: Any, axis: str, vectors: Mapping[str, Any]) -> dict[str, Any]:
    """The vectors, with those that have labels in the order of a frame's "index" or "columns"."""
    if is_instance(costs, "pandas", "DataFrame"):
        return aligned(vectors, axis=(f"costs.{axis}", getattr(costs, axis)))
    return aligned(vectors, axis=("costs", None))


def _one_each(name: str, values: ArrayLike | None, count: int, what: str) -> NDArray[np.float64] | None:
    """One number for each of `count` rows or columns. A single number stands for all."""
    if values is None:
        return None
    array = floats(name, values)
    if array.ndim == 0:
        return np.full(count, array)
    if array.size != count or np.squeeze(array).ndim > 1:
        raise InputError(f"{name} has the shape {array.shape}; expected {count} numbers, one for each {what}")
    return array.reshape(-1)


def _site_indices(name: str, sites: Any, count: int) -> list[int]:
    """Indices of sites, given as such or as one True or False a site."""
    if sites is None:
        return []
    given = _listed(name, sites)
    if _is_mask(given):
        for site, flag in enumerate(given):
            check(f"{name}[{site}]", flag, bool)
        if len(given) != count:
            raise InputError(f"{name} has {len(given)} of True and False; expected {count}, one for each site")
        return [site for site, flag in enumerate(given) if flag]
    indices = [check(f"a site in {name}", site, int) for site in given]
    if not isinstance(sites, range | AbstractSet):
        _check_is_no_mask(name, indices, count)
    if indices and max(indices) >= count:
        raise InputError(f"{name} has the site {max(indices)}, but the columns of costs are 0 to {count - 1}")
    return indices


def _is_pandas_mask(name: str, sites: Any) -> bool:
    return is_instance(sites, "pandas", "Series", "DataFrame") and _is_mask(_listed(name, sites))


def _listed(name: str, sites: Any) -> list[Any]:
    is_flag_dict = isinstance(sites, Mapping) and any(map(_says_no, sites.values()))
    if isinstance(sites, str) or not isinstance(sites, Iterable) or is_flag_dict or getattr(sites, "ndim", 1) == 0:
        raise unexpected(name, sites, "a list of sites' indices, or True or False for each site")
    # spopt takes one column of a matrix too.
    is_column = getattr(sites, "shape", ())[1:] == (1,)
    return to_list(np.asarray(sites)[:, 0] if is_column else sites)


def _says_no(flag: Any) -> bool:
    """Whether a dict's value may say that its key is not meant. A solver's 0 may be slightly off."""
    if isinstance(flag, numbers.Real):
        return not abs(float(flag)) > 0.5
    return str(flag).lower() in ("false", "no", "0", "0.0", "", "none", "<na>")


def _check_are_no_labels(name: str, indices: list[int], labels: list[str]) -> None:
    """Warns of an index that is also the label of another column."""
    known = set(labels)
    for site in [site for site in indices if str(site) in known and labels[site] != str(site)][:1]:
        warn(
            f"{site} in {name} is read as a position from 0, which is the column labelled {labels[site]} and not the "
            f"one labelled {site}; give True or False for each site, as with costs.columns.isin(labels)"
        )


def _is_mask(given: list[Any]) -> bool:
    return any(isinstance(flag, bool | np.bool_) for flag in given)


def _check_is_no_mask(name: str, indices: list[int], count: int) -> None:
    """Refuses numbers that are likelier a mask of 0 and 1 than indices, and warns where they may well be either."""
    if len(indices) < 2 or max(indices) > 1:
        return
    shown = f"{name} is {reprlib.repr(indices)}"
    advice = f"give a mask as True and False, as with np.asarray({name}) == 1, or indices as a set"
    if len(indices) == count and len(set(indices)) < count:
        raise InputError(f"{shown}, which may be a 0 or 1 for each site, or sites' indices; {advice}")
    if len(indices) == count or len(indices) > 2:
        warn(f"{shown}, which looks like a mask and is read as sites' indices; {advice}")
