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

from . import _native
from ._errors import InputError
from ._kinds import Distance, Entries, Ids, Limits, PathLike, Range
from ._options import CommonOptions, CountOptions, FileOptions
from ._progress import Progress

Observer: TypeAlias = bool | Callable[[Progress], object]
Variant: TypeAlias = Literal["adaptive", "modulo", "sigmoid", "xor", "simlogic", "random"]

_MAX_COUNT = 2**64 - 1
_OPTIONS = {key for key, *_ in _native.declarations()}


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


class PlanKeywords(SolverKeywords, CommonOptions, total=False):
    """The keywords for any input."""

    config: PathLike
    out: PathLike


class SweepKeywords(PlanKeywords, FileOptions, total=False):
    """The keywords of `sweep`."""


class SolveKeywords(SweepKeywords, CountOptions, total=False):
    """The keywords of `solve` and `inspect`."""


class MatrixKeywords(PlanKeywords, CountOptions, total=False):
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


def problem_texts(values: Mapping[str, object]) -> list[tuple[str, PathLike]]:
    """The options of the problem among the keywords, each with what would be typed after its flag."""
    given = ((key, value) for key, value in values.items() if key in _OPTIONS and value is not None)
    entries = ((key, entry) for key, value in given for entry in (value if isinstance(value, list) else [value]))
    return [(key, entry if isinstance(entry, Path) else _typed(entry)) for key, entry in entries]


def _typed(value: object) -> str:
    if isinstance(value, bool | np.bool_):
        return str(value).lower()
    return "" if value is None else str(value)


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


def _entries(value: Any) -> list[str]:
    if not isinstance(value, Mapping):
        # As on the command line.
        return [_text(entry) for entry in ([value] if isinstance(value, str) else value)]
    lists = {key: it if isinstance(it, list | tuple | set | range) else [it] for key, it in value.items()}
    return [f"{_text(key)}={_typed(entry)}" for key, entries in lists.items() for entry in entries]


def _ids(value: Any) -> list[str]:
    entries = [value] if isinstance(value, str | numbers.Integral) else value
    # A dict or a frame would give its keys, and True and False are a mask.
    _require(not isinstance(entries, Mapping) and not hasattr(entries, "columns"), entries)
    return [str(_require(isinstance(it, str | numbers.Integral) and not isinstance(it, bool), it)) for it in entries]


def _limits(value: Any) -> list[str]:
    def text(limits: Any) -> str:
        if isinstance(limits, list | tuple):
            low, high = ("" if end is None else _number(end) for end in limits)
            return f"{low}..{high}"
        return limits if isinstance(limits, str) else str(_number(limits))

    return _entries({key: text(it) for key, it in value.items()} if isinstance(value, Mapping) else value)


_KINDS: dict[object, tuple[str, Callable[[Any], object]]] = {
    int: ("a whole number of 0 or more", _count),
    float: ("a finite number", _number),
    str: ("text", _text),
    bool: ("True or False", lambda value: bool(_require(isinstance(value, bool | np.bool_), value))),
    PathLike: ("a path", lambda value: Path(value).expanduser()),
    Range: ("two numbers, as in (-10, 10)", _range),
    Distance: (
        'a finite number, or text with a unit such as "200m"',
        lambda it: it if isinstance(it, str) else _number(it),
    ),
    Entries: ('text, a list of texts, or a dict such as {"customers.demand": "POP2000"}', _entries),
    Ids: ("an id, or a list of ids", _ids),
    Limits: ('a dict such as {"region": (1, 2)}, in which None is no limit, or text such as "region=1..2"', _limits),
    Observer: ("True, False or a function", lambda value: _require(isinstance(value, bool) or callable(value), value)),
}
