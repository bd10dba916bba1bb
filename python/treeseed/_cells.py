"""A column of any library, as the numbers and text that the reader takes."""

import datetime
import decimal
import numbers
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ._optional import arrow_to_numpy, to_list

Cells: TypeAlias = NDArray[np.float64] | list[str | float]

# Above this, two whole numbers may be the same float, and so two ids the same id.
_MAX_EXACT = 2**53


def cells_of(column: Any) -> Cells:
    """A column as floats, in which NaN is missing, or else as floats and text, in which "" is."""
    converted = arrow_to_numpy(column)
    array = column if converted is None else converted
    dtype = getattr(array, "dtype", None)
    if isinstance(dtype, np.dtype) and dtype.kind in "iuf" and array.ndim == 1:
        floats: NDArray[np.float64] = np.ma.filled(np.ma.asarray(array).astype(np.float64), np.nan)
        # Arrow's whole numbers have become floats, and so may have lost digits.
        was_float = dtype.kind == "f" and converted is None
        if was_float or not (np.abs(floats) >= _MAX_EXACT).any():
            return floats
        array = column
    return [cell if type(cell) is str else _cell(cell) for cell in to_list(array)]


def _cell(cell: Any) -> str | float:
    if cell is None or cell is np.ma.masked or type(cell).__name__ in ("NAType", "NaTType"):
        return ""
    if isinstance(cell, np.timedelta64 | np.datetime64) and np.isnat(cell):
        return ""
    # Before the numbers, among which numpy counts its durations.
    if isinstance(cell, datetime.timedelta | np.timedelta64):
        return _duration(cell)
    if isinstance(cell, bool | np.bool_):
        return "true" if cell else "false"
    if isinstance(cell, decimal.Decimal) and cell.is_finite() and cell == cell.to_integral_value():
        cell = int(cell)
    if isinstance(cell, numbers.Integral):
        return float(cell) if abs(int(cell)) < _MAX_EXACT else str(cell)
    if isinstance(cell, numbers.Real | decimal.Decimal):
        return float(cell)
    return str(getattr(cell, "wkt", cell))


def _duration(duration: datetime.timedelta | np.timedelta64) -> str:
    """H:MM:SS, in which the hours may pass 24 and the seconds may have a fraction."""
    if isinstance(duration, datetime.timedelta):
        microseconds = (duration.days * 86_400 + duration.seconds) * 10**6 + duration.microseconds
        # Only pandas' subclass has nanoseconds.
        nanoseconds = microseconds * 1000 + getattr(duration, "nanoseconds", 0)
    elif np.datetime_data(duration.dtype)[0] in ("Y", "M", "generic"):
        # It has no fixed length.
        return str(duration)
    else:
        whole, part = divmod(duration, np.timedelta64(1, "s"))
        nanoseconds = int(whole) * 10**9 + int(part // np.timedelta64(1, "ns"))
    seconds, fraction = divmod(abs(nanoseconds), 10**9)
    clock = f"{'-' if nanoseconds < 0 else ''}{seconds // 3600}:{seconds // 60 % 60:02}:{seconds % 60:02}"
    return f"{clock}.{fraction:09}".rstrip("0") if fraction else clock
