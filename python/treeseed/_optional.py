"""Knows the objects of pandas, polars and pyarrow without importing any of them."""

import sys
from typing import Any

import numpy as np
from numpy.typing import NDArray


def is_instance(value: object, module: str, *names: str) -> bool:
    """Whether a value is of an optional package's class. It cannot be unless that package is imported already."""
    return any(isinstance(value, getattr(sys.modules.get(module), name, ())) for name in names)


def collected(table: Any) -> Any:
    """The result of a polars query. Anything else stays as it is."""
    return table.collect() if is_instance(table, "polars", "LazyFrame") else table


def arrow_columns(table: Any) -> list[tuple[str, Any]] | None:
    """The headers and columns of a polars or pyarrow table, or None for anything else."""
    if is_instance(table, "polars", "DataFrame"):
        return [(column.name, column) for column in table.get_columns()]
    if not is_instance(table, "pyarrow", "Table", "RecordBatch"):
        return None
    # Arrow puts the index of a pandas frame last, and the reader looks for ids first.
    index = (table.schema.pandas_metadata or {}).get("index_columns", [])
    columns = sorted(zip(table.schema.names, table.columns, strict=True), key=lambda it: it[0] not in index)
    return [("" if header.startswith("__index_level_") else header, column) for header, column in columns]


def has_geoarrow(table: Any) -> bool:
    """Whether a polars or pyarrow table has a column of one of GeoArrow's types."""
    if is_instance(table, "polars", "DataFrame"):
        return any("geoarrow." in str(dtype) for dtype in table.dtypes)
    # A type that pyarrow has not registered is named in the field's metadata.
    return any("geoarrow." in f"{field.type} {field.metadata}" for field in table.schema)


def arrow_to_numpy(column: Any) -> NDArray[Any] | None:
    """A polars or pyarrow column of numbers or durations, with NaN or NaT for null. None for anything else."""
    if is_instance(column, "polars", "Series"):
        polars = sys.modules["polars"]
        if column.dtype.is_integer() or column.dtype.is_float():
            return np.asarray(column.cast(polars.Float64))
        if column.dtype == polars.Duration:
            return np.asarray(column)
    elif is_instance(column, "pyarrow", "Array", "ChunkedArray"):
        types = sys.modules["pyarrow"].types
        if types.is_integer(column.type) or types.is_floating(column.type) or types.is_duration(column.type):
            return np.asarray(column)
    return None


def to_list(column: Any) -> list[Any]:
    """The cells of any kind of column as Python's own values."""
    if is_instance(column, "pyarrow", "Array", "ChunkedArray"):
        types = sys.modules["pyarrow"].types
        # Without pandas, pyarrow has no Python value for a time in nanoseconds.
        is_time = types.is_timestamp(column.type) or types.is_time(column.type)
        return list((column.cast("string") if is_time else column).to_pylist())
    if isinstance(column, np.ndarray) and column.dtype.kind in "mM":
        # `tolist` would give bare counts of nanoseconds.
        return list(column)
    return list(column.tolist() if hasattr(column, "tolist") else column)
