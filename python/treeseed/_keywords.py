"""The keywords, which are the flags of `tsa` with _ for -. Their annotations are also what checks them."""

import difflib
import json
import math
import numbers
import os
import reprlib
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any, Literal, TypeAlias, TypedDict, get_args, get_origin

import numpy as np

from ._errors import InputError
from ._progress import Progress

PathLike: TypeAlias = str | os.PathLike[str]
Range: TypeAlias = tuple[float, float]
PerTable: TypeAlias = str | Mapping[str, str]
Columns: TypeAlias = Mapping[str, str | int | None]
Observer: TypeAlias = bool | Callable[[Progress], object]
Layout: TypeAlias = Literal["orlib", "simple", "holmberg", "yang", "coursera", "pmed", "pmedcap", "tsplib"]
Variant: TypeAlias = Literal["adaptive", "modulo", "sigmoid", "xor", "simlogic", "random"]

_MAX_COUNT = 2**64 - 1


class ContinuousKeywords(TypedDict, total=False):
    """The settings of any search."""

    seed: int
    max_evaluations: int
    time_limit: float
    target: float
    trees: int
    st: float
    step_range: Range
    out_of_range: Literal["clamp", "redraw"]
    progress: Observer


class BinaryKeywords(ContinuousKeywords, total=False):
    """The settings of a search on bits."""

    search_range: Range
    sigmoid_rule: Literal["threshold", "draw"]
    xor_condition: Literal["as-written", "reversed"]


class SolverKeywords(BinaryKeywords, total=False):
    """The settings of the solver."""

    algorithm: Literal["auto", "hybrid", Variant]
    threads: int
    gap: float


class PlanKeywords(SolverKeywords, total=False):
    """The question, its rules and the output, for any input."""

    minimize: Literal["cost", "uncovered", "sites", "farthest"]
    cover: float
    max_distance: float
    capacities: Literal["split", "single"]
    unserved_cost: float
    config: PathLike
    out: PathLike
    outline: PathLike
    tiles: str
    attribution: str


class CountKeywords(TypedDict, total=False):
    """The limits on the number of sites."""

    open: int
    min_open: int
    max_open: int


class TableKeywords(TypedDict, total=False):
    """How tables are read."""

    rate: float
    fixed_cost: float
    column: Columns
    sheet: PerTable
    decimal: PerTable
    encoding: PerTable
    origins: Literal["sites", "customers"]
    symmetric: bool
    skip_unknown_ids: bool


class SweepKeywords(PlanKeywords, TableKeywords, total=False):
    """The keywords of `sweep`."""

    capacity: float
    input_format: Layout


class SolveKeywords(SweepKeywords, CountKeywords, total=False):
    """The keywords of `solve`."""


class MatrixKeywords(PlanKeywords, CountKeywords, total=False):
    """The keywords of `solve_matrix`."""


def check_all(function: str, given: Mapping[str, object], keywords: type) -> dict[str, Any]:
    """The keywords as plain values. One that is None counts as not given."""
    kinds = keywords.__annotations__
    for name in given.keys() - kinds.keys():
        advice = "".join(f"; did you mean {near!r}?" for near in difflib.get_close_matches(name, kinds, n=1))
        raise TypeError(f"{function}() got an unexpected keyword argument {name!r}{advice}")
    return {name: check(name, value, kinds[name]) for name, value in given.items() if value is not None}


def check(name: str, value: Any, kind: object) -> Any:
    """One keyword as a plain value."""
    if get_origin(kind) is Literal:
        if isinstance(value, str) and value.lower() in get_args(kind):
            return value.lower()
        raise unexpected(name, value, "one of " + ", ".join(f'"{word}"' for word in get_args(kind)))
    expected, convert = _KINDS[kind]
    try:
        return convert(value)
    except (TypeError, ValueError, OverflowError):
        raise unexpected(name, value, expected) from None


def unexpected(name: str, value: object, expected: str) -> InputError:
    """The error for a keyword of the wrong kind."""
    kind = type(value)
    # The text of another package's object may be long, or not say whose it is.
    is_plain = kind.__module__ == "builtins" or np.isscalar(value) or isinstance(value, os.PathLike)
    found = reprlib.repr(value) if is_plain else f"a {kind.__module__}.{kind.__qualname__}"
    return InputError(f"{name} is {found}; expected {expected}")


def settings_json(values: Mapping[str, object]) -> str:
    """The solver's own settings among the keywords."""
    names = SolverKeywords.__annotations__.keys() - {"progress"}
    return json.dumps({name: value for name, value in values.items() if name in names})


def _require(condition: bool, value: Any) -> Any:
    if not condition:
        raise ValueError
    return value


def _number(value: Any) -> float:
    is_number = isinstance(value, numbers.Number) and not isinstance(value, bool)
    return float(_require(is_number and math.isfinite(value), value))


def _count(value: Any) -> int:
    return int(_require(_number(value).is_integer() and 0 <= value <= _MAX_COUNT, value))


def _range(value: Any) -> list[float]:
    low, high = value
    return [_number(low), _number(high)]


def _text(value: Any) -> str:
    return str(_require(isinstance(value, str), value))


def _per_table(value: Any) -> list[str]:
    if isinstance(value, Mapping):
        return [f"{_text(table)}={_text(setting)}" for table, setting in value.items()]
    return [_text(value)]


def _columns(value: Any) -> list[str]:
    if isinstance(value, Mapping):
        return [f"{_require('.' in key, key)}={'' if header is None else header}" for key, header in value.items()]
    # As on the command line.
    return [_text(choice) for choice in ([value] if isinstance(value, str) else value)]


_KINDS: dict[object, tuple[str, Callable[[Any], object]]] = {
    int: ("a whole number of 0 or more", _count),
    float: ("a finite number", _number),
    str: ("text", _text),
    bool: ("True or False", lambda value: bool(_require(isinstance(value, bool | np.bool_), value))),
    PathLike: ("a path", lambda value: Path(value).expanduser()),
    Range: ("two numbers, as in (-10, 10)", _range),
    PerTable: ('text, or a dict with a text for each table, as in {"sites": ...}', _per_table),
    Columns: ('a dict such as {"customers.demand": "POP2000"}', _columns),
    Observer: ("True, False or a function", lambda value: _require(isinstance(value, bool) or callable(value), value)),
}
