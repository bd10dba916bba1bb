"""Benchmark files."""

from functools import cached_property
from pathlib import Path
from typing import TypedDict

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._errors import InputError
from ._keywords import check
from ._kinds import Layout, PathLike
from ._stored import check_version

_TABLE_ENDINGS = {".csv", ".tsv", ".xlsx", ".xls", ".ods", ".geojson", ".json", ".shp", ".zip"}
_PICKLE_VERSION = 1


class _State(TypedDict):
    """What a pickle holds: the file's own text, which every later version reads, and no array."""

    version: int
    path: str
    layout: str
    text: bytes


class Benchmark:
    """A benchmark file, which `solve` and `sweep` take in place of its path. Its arrays are read-only.

    A pickle of it holds the file's text, and so opens without the file.
    """

    layout: str
    """The layout that it was read in."""
    open: int | None
    """The number of sites to open, if the file states one."""
    fixed_costs: NDArray[np.float64]
    """The cost of opening each site."""
    capacities: NDArray[np.float64] | None
    """Each site's capacity. They count only if `solve` is given `capacities`."""
    demands: NDArray[np.float64] | None
    """Each customer's demand. A service cost covers the whole of it already."""

    def __init__(self, native: _native.Benchmark) -> None:
        self._native = native
        self.layout, self._customers, self.open = native.facts()
        fixed_costs, capacities, demands = native.amounts()
        self.fixed_costs = _read_only(np.array(fixed_costs))
        self.capacities = None if capacities is None else _read_only(np.array(capacities))
        self.demands = None if demands is None else _read_only(np.array(demands))

    @cached_property
    def costs(self) -> NDArray[np.float64]:
        """The service costs, with a row for each customer and a column for each site."""
        return _read_only(self._native.costs().reshape(self._customers, -1))

    def __repr__(self) -> str:
        return f"<Benchmark: {self.layout}, {len(self.fixed_costs)} sites, {self._customers} customers>"

    def __getstate__(self) -> _State:
        path, text = self._native.source()
        return {"version": _PICKLE_VERSION, "path": str(path), "layout": self.layout, "text": text}

    def __setstate__(self, state: _State) -> None:
        check_version(state["version"], _PICKLE_VERSION)
        Benchmark.__init__(self, _native.Benchmark.from_text(Path(state["path"]), state["layout"], state["text"]))


def read(path: PathLike, *, input_format: Layout | None = None) -> Benchmark:
    """Reads a benchmark file. `input_format` names its layout, where the content leaves doubt."""
    return Benchmark(read_native(path, input_format, keeps_text=True))


def read_native(path: PathLike, input_format: Layout | None, *, keeps_text: bool) -> _native.Benchmark:
    """The file as the solver takes it. Only a pickle needs its text."""
    file: Path = check("path", path, PathLike)
    layout = None if input_format is None else check("input_format", input_format, Layout)
    try:
        return _native.Benchmark.read(file, "holmberg" if layout == "yang" else layout, keeps_text)
    except InputError as error:
        if file.suffix.lower() not in _TABLE_ENDINGS:
            raise
        raise InputError(f"{error}; this is read as a benchmark file, so give tables as sites and customers") from None


def _read_only(array: NDArray[np.float64]) -> NDArray[np.float64]:
    array.flags.writeable = False
    return array
