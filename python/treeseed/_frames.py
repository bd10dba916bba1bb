"""Data frames and dicts of columns, as the tables that the reader takes."""

import os
import re
import sys
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any, Protocol, TypeAlias

import numpy as np

from . import _graphs
from ._cells import cells_of
from ._errors import InputError
from ._keywords import unexpected
from ._kinds import PathLike
from ._labels import aligned, check_against_ids, may_name_ids
from ._optional import arrow_columns, collected, has_geoarrow, is_instance

if TYPE_CHECKING:
    import pandas as pd


class ArrowTable(Protocol):
    """A table of polars or pyarrow, neither of which a type checker needs to have."""

    @property
    def schema(self) -> Any: ...


Table: TypeAlias = "PathLike | pd.DataFrame | pd.Series[Any] | ArrowTable | Mapping[Any, Any]"

PAIR_TABLES = ("distances", "costs", "covers")
# The reader has the definitions of the EPSG codes up to here.
_MAX_EPSG = 32_767


def convert(tables: Mapping[str, Any], choices: list[str], *, is_timed: bool) -> dict[str, Any]:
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
    places = [name for name in ("sites", "existing", "customers") if tables[name] is not None]
    implied = [f"{name}.id=#1" for name in places if _is_indexed_by_id(tables[name])]
    # After `to_crs`, the latitudes and longitudes that a geometry was made from are still there, and would be preferred.
    is_chosen = any(re.match(r"\w+\.(x|y|lat|lon|lng)\w*=", choice, re.IGNORECASE) for choice in choices)
    if _graphs.is_graph(tables["roads"]) and not is_timed and _graphs.LENGTH in frames["roads"]["headers"]:
        implied.append(f"roads.value={_graphs.LENGTH}")
    if not is_chosen and all(_is_projected(tables[name]) for name in places):
        implied += [f"{name}.{axis}=#{frames[name]['geometry'] + 1}" for name in places for axis in "xy"]
    return converted | {"frames": list(frames.values()), "column": implied + choices}


def _frame(name: str, table: Any) -> dict[str, Any]:
    if name == "roads" and _graphs.is_graph(table):
        columns, crs = _graphs.edges(table)
        geometry = list(columns).index("geometry") if "geometry" in columns else None
        return _from_columns(list(columns.items())) | {"geometry": geometry, "crs": _system(crs)}
    if is_instance(table, "geopandas", "GeoSeries"):
        table = table.to_frame("geometry")
    elif is_instance(table, "pandas", "Series"):
        table = table.to_frame(name if table.name is None else table.name)
    if is_instance(table, "pandas", "DataFrame"):
        return _from_pandas(name, table)
    if isinstance(table, Mapping):
        return _from_columns(_dict_columns(name, table))
    table = collected(table)
    if (arrays := arrow_columns(table)) is not None:
        if has_geoarrow(table):
            # As plain cells it would lose its coordinate system and the order of its axes.
            raise InputError(f"{name} has GeoArrow geometry; convert it with geopandas.GeoDataFrame.from_arrow")
        return _from_columns(arrays)
    advice = "; solve_matrix takes arrays" if name in PAIR_TABLES else ""
    raise unexpected(
        name, table, "a path, a table of pandas, geopandas, polars or pyarrow, or a dict of columns" + advice
    )


def _from_columns(columns: list[tuple[str, Any]]) -> dict[str, Any]:
    return {"headers": [header for header, _ in columns], "columns": [cells_of(column) for _, column in columns]}


def _dict_columns(name: str, table: Mapping[Any, Any]) -> list[tuple[str, Any]]:
    titles = {header: f"the column {header!r} of {name}" for header in table}
    for header, cells in table.items():
        is_table = is_instance(cells, "pandas", "DataFrame") or arrow_columns(cells) is not None
        is_single = not hasattr(cells, "__len__") or np.isscalar(cells)
        if is_table or is_single or isinstance(cells, str | bytes | Mapping | set):
            raise unexpected(titles[header], cells, "a list or an array")
    if len({len(cells) for cells in table.values()}) > 1:
        lengths = ", ".join(f"{header!r} has {len(cells)}" for header, cells in table.items())
        raise InputError(f"the columns of {name} differ in length: {lengths}")
    columns = aligned({titles[header]: cells for header, cells in table.items()})
    for header, cells in table.items():
        is_sure = may_name_ids(header) or isinstance(next(iter(cells), None), str)
        check_against_ids(columns, titles[header], cells, is_sure=is_sure)
    return [(str(header), columns[title]) for header, title in titles.items()]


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
    frame: dict[str, Any] = {"headers": headers, "columns": [cells_of(column) for column in levels + columns]}
    geometry = _geometry(table)
    if geometry is not None and name not in PAIR_TABLES:
        frame["geometry"] = headers.index(str(geometry.name))
        frame["crs"] = _system(geometry.crs)
    return frame


def _system(crs: Any) -> str | None:
    """A coordinate system of pyproj, or the name of one, as the reader takes it."""
    if not hasattr(crs, "to_epsg"):
        return None if crs is None else f"EPSG:{crs}" if isinstance(crs, int) else str(crs)
    code = crs.to_epsg()
    return f"EPSG:{code}" if code is not None and code <= _MAX_EPSG else str(crs.to_wkt())


def _is_indexed_by_id(table: Any) -> bool:
    """Whether the index was set on purpose, and no column claims to hold the ids."""
    if not is_instance(table, "pandas", "DataFrame") or table.index.nlevels > 1 or table.index.dtype.kind == "f":
        return False
    is_set = table.index.name is not None or table.index.dtype.kind not in "iu"
    claims = (it == table.index.name or _names_an_id(it) for it in table.columns)
    return is_set and not any(claims)


def _names_an_id(header: object) -> bool:
    return re.search(r"(^|[_ ])id$", str(header), re.IGNORECASE) is not None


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
    if units[0] != units[1] and all(tables[name] is None for name in (*PAIR_TABLES, "roads")):
        raise InputError(
            f"the sites' coordinate system is {sites.crs.name} and the customers' is {customers.crs.name}, so "
            f"distances could be in {units[0]} or in {units[1]}; choose one, as with sites.to_crs(customers.crs)"
        )
    moved = sites.to_crs(customers.crs)
    if not is_instance(tables["sites"], "geopandas", "GeoSeries"):
        geometry, moved = moved, tables["sites"].copy()
        moved[sites.name] = geometry.array
    return {**tables, "sites": moved}
