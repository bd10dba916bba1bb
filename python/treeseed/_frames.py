"""Data frames and dicts of columns, as the tables that the reader takes."""

import decimal
import numbers
import os
import re
import sys
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ._errors import InputError
from ._keywords import PathLike, unexpected

if TYPE_CHECKING:
    import pandas as pd

Table: TypeAlias = "PathLike | pd.DataFrame | pd.Series[Any] | Mapping[Any, Any]"
Cells: TypeAlias = NDArray[np.float64] | list[str | float]

PAIR_TABLES = ("distances", "costs")
# Above this, two whole numbers may be the same float, and so two ids the same id.
_MAX_EXACT = 2**53
# The reader has the definitions of the EPSG codes up to here.
_MAX_EPSG = 32_767


def convert(tables: Mapping[str, Any], choices: list[str]) -> dict[str, Any]:
    """Each table as a path or as the name of one of `frames`, and the user's choices of columns after the frames' own."""
    converted: dict[str, Any] = {}
    frames: dict[str, dict[str, Any]] = {}
    tables = _in_one_system(tables)
    for name, table in tables.items():
        if table is None or isinstance(table, str | os.PathLike):
            converted[name] = table if table is None else Path(table).expanduser()
        else:
            converted[name] = f"<{name}>"
            frames[name] = {"name": f"<{name}>", "geometry": None, "crs": None} | _frame(name, table)
    places = [name for name in ("sites", "customers") if tables[name] is not None]
    implied = [f"{name}.id=#1" for name in places if _is_indexed_by_id(tables[name])]
    # After `to_crs`, the latitudes and longitudes that a geometry was made from are still there, and would be preferred.
    is_chosen = any(re.match(r"\w+\.(x|y|lat|lon|lng)\w*=", choice, re.IGNORECASE) for choice in choices)
    if not is_chosen and all(_is_projected(tables[name]) for name in places):
        implied += [f"{name}.{axis}=#{frames[name]['geometry'] + 1}" for name in places for axis in "xy"]
    return converted | {"frames": list(frames.values()), "column": implied + choices}


def is_instance(value: object, module: str, name: str) -> bool:
    """Whether a value is of an optional package's class. It cannot be unless that package is imported already."""
    return module in sys.modules and isinstance(value, getattr(sys.modules[module], name))


def _frame(name: str, table: Any) -> dict[str, Any]:
    if is_instance(table, "geopandas", "GeoSeries"):
        table = table.to_frame("geometry")
    elif is_instance(table, "pandas", "Series"):
        table = table.to_frame(name if table.name is None else table.name)
    if is_instance(table, "pandas", "DataFrame"):
        return _from_pandas(name, table)
    if isinstance(table, Mapping):
        return _from_dict(name, table)
    advice = "; solve_matrix takes arrays" if name in PAIR_TABLES else ""
    raise unexpected(name, table, "a path, a DataFrame, a GeoDataFrame or a dict of columns" + advice)


def _from_dict(name: str, table: Mapping[Any, Any]) -> dict[str, Any]:
    columns = {}
    for header, cells in table.items():
        if isinstance(cells, str | bytes | Mapping | set) or not hasattr(cells, "__len__") or np.isscalar(cells):
            raise unexpected(f"the column {header!r} of {name}", cells, "a list or an array")
        columns[header] = _cells(cells)
    if len({len(cells) for cells in columns.values()}) > 1:
        lengths = ", ".join(f"{header!r} has {len(cells)}" for header, cells in columns.items())
        raise InputError(f"the columns of {name} differ in length: {lengths}")
    return {"headers": [str(header) for header in columns], "columns": list(columns.values())}


def _from_pandas(name: str, table: Any) -> dict[str, Any]:
    """The frame as `to_csv` would write it, with its index first."""
    headers = [" ".join(map(str, it)).strip() if isinstance(it, tuple) else str(it) for it in table.columns]
    columns = [table.iloc[:, place] for place in range(table.shape[1])]
    levels = [table.index.get_level_values(level) for level in range(table.index.nlevels)]
    levels = [level for level in levels if level.name is None or str(level.name) not in headers]
    if name in PAIR_TABLES and _index_is_idle(table):
        levels = []
    # `stack` turns a matrix into a list of pairs whose two ids have no names.
    unnamed = ("from", "to") if name in PAIR_TABLES and len(levels) == 2 else ("",) * len(levels)
    headers = [str(blank if it.name is None else it.name) for it, blank in zip(levels, unnamed, strict=True)] + headers
    frame: dict[str, Any] = {"headers": headers, "columns": [_cells(column) for column in levels + columns]}
    geometry = _geometry(table)
    if geometry is not None and name not in PAIR_TABLES:
        frame["geometry"] = headers.index(str(geometry.name))
        if geometry.crs is not None:
            code = geometry.crs.to_epsg()
            frame["crs"] = f"EPSG:{code}" if code is not None and code <= _MAX_EPSG else geometry.crs.to_wkt()
    return frame


def _is_indexed_by_id(table: Any) -> bool:
    """Whether the index was set on purpose, and no column claims to hold the ids."""
    if not is_instance(table, "pandas", "DataFrame") or table.index.nlevels > 1 or table.index.dtype.kind == "f":
        return False
    is_set = table.index.name is not None or table.index.dtype.kind not in "iu"
    claims = (it == table.index.name or re.search(r"(^|[_ ])id$", str(it), re.IGNORECASE) for it in table.columns)
    return is_set and not any(claims)


def _is_projected(table: Any) -> bool:
    geometry = _geometry(table)
    return geometry is not None and geometry.crs is not None and bool(geometry.crs.is_projected)


def _index_is_idle(pairs: Any) -> bool:
    """Whether the index of a table of pairs only numbers rows that have their ids in a column of text."""
    is_numbering = pairs.index.name is None and pairs.index.dtype.kind in "iu"
    return bool(is_numbering and pairs.size and isinstance(pairs.iloc[0, 0], str))


def _geometry(table: Any) -> Any:
    """The active geometry of a GeoDataFrame, or else the first that a frame has."""
    if is_instance(table, "geopandas", "GeoSeries"):
        return table
    if not is_instance(table, "pandas", "DataFrame"):
        return None
    # Merging or selecting can turn a GeoDataFrame into a plain frame, whose column still knows its system.
    names = [name for name, dtype in table.dtypes.items() if str(dtype) == "geometry"]
    if not names:
        return None
    name = table.active_geometry_name if getattr(table, "active_geometry_name", None) in names else names[0]
    return sys.modules["geopandas"].GeoSeries(table[name], name=name)


def _in_one_system(tables: Mapping[str, Any]) -> Mapping[str, Any]:
    """Reprojects the sites to the customers' system, unless that would choose the unit of distance for the user."""
    sites, customers = _geometry(tables["sites"]), _geometry(tables["customers"])
    if sites is None or customers is None or sites.crs is None or customers.crs is None or sites.crs == customers.crs:
        return tables
    units = ["km" if it.crs.is_geographic else it.crs.axis_info[0].unit_name for it in (sites, customers)]
    if units[0] != units[1] and all(tables[name] is None for name in PAIR_TABLES):
        raise InputError(
            f"the sites' coordinate system is {sites.crs.name} and the customers' is {customers.crs.name}, so "
            f"distances could be in {units[0]} or in {units[1]}; choose one, as with sites.to_crs(customers.crs)"
        )
    moved = sites.to_crs(customers.crs)
    if not is_instance(tables["sites"], "geopandas", "GeoSeries"):
        geometry, moved = moved, tables["sites"].copy()
        moved[sites.name] = geometry.array
    return {**tables, "sites": moved}


def _cells(column: Any) -> Cells:
    """A column as floats, in which NaN is missing, or else as floats and text, in which "" is."""
    dtype = getattr(column, "dtype", None)
    if isinstance(dtype, np.dtype) and dtype.kind in "iuf" and column.ndim == 1:
        floats: NDArray[np.float64] = np.ma.filled(np.ma.asarray(column).astype(np.float64), np.nan)
        if dtype.kind == "f" or not (np.abs(floats) >= _MAX_EXACT).any():
            return floats
    return [cell if type(cell) is str else _cell(cell) for cell in getattr(column, "tolist", lambda: column)()]


def _cell(cell: Any) -> str | float:
    if isinstance(cell, bool | np.bool_):
        return "true" if cell else "false"
    if isinstance(cell, numbers.Integral):
        return float(cell) if abs(int(cell)) < _MAX_EXACT else str(cell)
    if isinstance(cell, numbers.Real | decimal.Decimal):
        return float(cell)
    if cell is None or type(cell).__name__ in ("NAType", "NaTType"):
        return ""
    return str(getattr(cell, "wkt", cell))
