"""The ways to ask for a plan."""

import json
import os
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple, TypeAlias, Unpack

from numpy.typing import ArrayLike

from . import _frames, _job, _matrix, _native
from ._benchmark import Benchmark, read_native
from ._errors import InputError
from ._frames import Table
from ._graphs import Graph
from ._inspection import Inspection
from ._keywords import (
    MatrixKeywords,
    SolveKeywords,
    SweepKeywords,
    check,
    check_all,
    problem_texts,
    settings_json,
    unexpected,
)
from ._kinds import PathLike
from ._optional import collected, to_list
from ._progress import observer
from ._results import Plan, Sweep

Roads: TypeAlias = "Table | Graph"
Start: TypeAlias = Plan[Any] | PathLike | Iterable[str | int]


class _Tables(NamedTuple):
    """The tables of a problem, under the names of their keywords."""

    sites: "Table | None"
    existing: "Table | None"
    customers: "Table | None"
    distances: "Table | None"
    costs: "Table | None"
    covers: "Table | None"
    roads: "Roads | None"


class _Arrays(NamedTuple):
    """What goes with a matrix, under the names of its keywords."""

    fixed_costs: ArrayLike | None
    weights: ArrayLike | None
    demands: ArrayLike | None
    capacity: ArrayLike | None
    required: Iterable[int] | None
    excluded: Iterable[int] | None


def solve(
    benchmark: PathLike | Benchmark | None = None,
    *,
    sites: "Table | None" = None,
    existing: "Table | None" = None,
    customers: "Table | None" = None,
    distances: "Table | None" = None,
    costs: "Table | None" = None,
    covers: "Table | None" = None,
    roads: "Roads | None" = None,
    start: Start | None = None,
    **keywords: Unpack[SolveKeywords],
) -> Plan[str]:
    """Finds the best plan for some tables or a benchmark file, with a lower bound and usually a proof.

    Each table is a path, a table of pandas, geopandas, polars or pyarrow, or a dict of columns. Its columns are
    detected as `tsa` detects them. Ctrl-C returns the best plan so far, with a warning.

    Args:
        benchmark: A benchmark file, in place of tables.
        sites: The candidates: id, fixed cost and coordinates, and optionally capacity, status and current.
        existing: Further sites that are open today. They stay open unless `max_close` is given.
        customers: Id, demand and coordinates. Without `sites` they are the candidates too.
        distances: Distances or times, long or wide, in place of coordinates.
        costs: The total cost of each pair, which is not multiplied by rate or demand.
        covers: Yes or no for each pair: whether the site covers the customer.
        roads: Distances are routes on these: an OpenStreetMap extract, lines, a list of links or a networkx graph.
        start: A plan, the path of one, or a list of sites. The result is never worse.
        **keywords: Any flag of `tsa solve`, with _ for -. The usual ones follow.
        open, min_open, max_open: Exactly, at least or at most so many sites open.
        anywhere: True lets new sites stand at any point, in place of `sites`. The plan's `new_sites` say where.
        minimize: "cost", "uncovered", "sites" or "farthest".
        max_distance: Nobody is served, or covered, from further away. It may carry its unit, as "200m" does.
        capacities: "split" or "single" respects the sites' capacities.
        require, exclude: Lists of the ids of sites that must open, or must not.
        max_new, max_close, budget: Limits on openings, on closures and on the sum of the fixed costs.
        total, open_per: Limits on a column's sum, or on the number open for each of its values: {"region": (1, 2)}.
        alternatives: Finds so many of the best different sets of sites, as the plan's `alternatives`.
        certificate: A file to write the evidence for the lower bound to, which `check` verifies.
        travel, measure: On roads, "car", "bike" or "walk", and "length" or "time".
        rate: The cost of a unit of demand over a unit of distance.
        column: Columns that are not detected, as in {"customers.demand": "POP2000"}.
        strict: True refuses any guess that would get a warning.
        time_limit: In seconds; 10 unless set.
        progress: True shows a line, and a function receives a `Progress` ten times a second.
        out: A folder to save the files in.

    Raises:
        InputError: The input cannot be used.
        NoPlanError: No plan obeys the rules, or none was found in the time.
    """
    job, values = _native.Job(), check_all("solve", keywords, SolveKeywords)
    tables = _Tables(sites, existing, customers, distances, costs, covers, roads)
    source, inputs = _source(benchmark, tables, values)
    return Plan(*_run(job, source, values | inputs | _start(start)))


def inspect(
    benchmark: PathLike | None = None,
    *,
    sites: "Table | None" = None,
    existing: "Table | None" = None,
    customers: "Table | None" = None,
    distances: "Table | None" = None,
    costs: "Table | None" = None,
    covers: "Table | None" = None,
    roads: "Roads | None" = None,
    start: Start | None = None,
    **keywords: Unpack[SolveKeywords],
) -> Inspection:
    """Shows the problem as `solve` would understand it with the same arguments, and solves nothing.

    The warnings are in the result. What only stands in the way of solving, such as a missing fixed cost, is its
    `refusal` and raises nothing.
    """
    values = check_all("inspect", keywords, SolveKeywords)
    tables = _Tables(sites, existing, customers, distances, costs, covers, roads)
    source, inputs = _source(benchmark, tables, values)
    frames = source if isinstance(source, Mapping) else {"frames": []}
    job, options = _native.Job(), _keywords(values | inputs)
    return Inspection(*_job.wait_for(job, lambda: _native.inspect(job, frames, options)))


def sweep(
    benchmark: PathLike | Benchmark | None = None,
    *,
    open: int | Iterable[int] | None = None,
    max_new: int | Iterable[int] | None = None,
    budget: float | Iterable[float] | None = None,
    sites: "Table | None" = None,
    existing: "Table | None" = None,
    customers: "Table | None" = None,
    distances: "Table | None" = None,
    costs: "Table | None" = None,
    covers: "Table | None" = None,
    roads: "Roads | None" = None,
    **keywords: Unpack[SweepKeywords],
) -> Sweep:
    """Finds the best plan for each number of sites in `open`, or else for each value of `max_new` or of `budget`.

    The values are a list or a range, as `[1, 3, 5]` and `range(3, 13)` are, or a tuple of both ends, as `(3, 12)` is. The
    ends of a budget give ten even steps. One value is a rule of every plan.

    The rest is as for `solve`. The limits hold for each value, and the time limit is 5 s unless set, or 20 s with
    capacities. A value that has no plan is no error. Ctrl-C keeps the plans that are done.
    """
    job, values = _native.Job(), check_all("sweep", keywords, SweepKeywords)
    series = {"open": _series("open", open, int), "max_new": _series("max_new", max_new, int)}
    series["budget"] = _series("budget", budget, float)
    tables = _Tables(sites, existing, customers, distances, costs, covers, roads)
    source, inputs = _source(benchmark, tables, values)
    return Sweep(*_run(job, source, values | inputs | series | {"is_sweep": True}))


def solve_matrix(
    costs: Any,
    fixed_costs: ArrayLike | None = None,
    *,
    weights: ArrayLike | None = None,
    demands: ArrayLike | None = None,
    capacity: ArrayLike | None = None,
    required: Iterable[int] | None = None,
    excluded: Iterable[int] | None = None,
    start: Start | None = None,
    **keywords: Unpack[MatrixKeywords],
) -> Plan[int]:
    """Finds the best plan for a matrix. The plan's sites and customers are indices from 0.

    If `costs` is a pandas frame with labels, each Series is matched with it by label.

    Args:
        costs: An array, a frame or a scipy sparse matrix with a row for each customer and a column for each site. A
            pair that is infinite, masked or not stored cannot be served. Where distances matter, these are the
            distances.
        fixed_costs: One for each site, or one for all. They may be left out if the number of sites is limited.
        weights: Multiply each customer's row, as in the p-median problem.
        demands: What counts against capacities and towards cover. They do not multiply the costs. Unless set, they
            are the weights, or else 1.
        capacity: One for each site, or one for all. It needs `capacities="split"` or `capacities="single"`.
        required: Sites that must open: their indices, or True or False for each site. A mask of 0 and 1 is refused.
        excluded: Sites that must not, in the same way.
        start: A plan, the path of one, or a list of sites. The result is never worse.
        **keywords: As for `solve`, without those on reading tables.
    """
    job, values = _native.Job(), check_all("solve_matrix", keywords, MatrixKeywords)
    if (
        fixed_costs is None
        and values.keys().isdisjoint({"open", "max_open", "max_new"})
        and values.get("minimize", "cost") == "cost"
    ):
        raise InputError("without fixed_costs every site would open; give them, or set open=N")
    if capacity is not None and "capacities" not in values:
        raise InputError(
            'capacity needs capacities="split" or capacities="single", to say whether a customer may be shared'
        )
    source = _matrix_source(costs, _Arrays(fixed_costs, weights, demands, capacity, required, excluded))
    return Plan(*_run(job, source, values | _start(start)), is_indexed=True)


def _run(
    job: _native.Job, source: _native.Benchmark | Mapping[str, Any], values: Mapping[str, Any]
) -> tuple[_native.Output, list[str]]:
    with observer(values.get("progress", False)) as on_progress:
        try:
            return _job.run(job, source, _keywords(values), on_progress)
        except InputError as error:
            if isinstance(source, Mapping) and source.get("frames") and ">, row " in str(error):
                error.add_note("Rows are counted as in a file, so row 2 is a frame's first.")
            raise


def _keywords(values: Mapping[str, Any]) -> dict[str, Any]:
    """The keywords as the native module takes them."""
    return {
        "problem": problem_texts(values),
        "settings": settings_json(values),
        "config": values.get("config"),
        "start": values.get("start_json"),
        "out": values.get("out"),
        "is_sweep": values.get("is_sweep", False),
    }


def _source(
    benchmark: PathLike | Benchmark | None, tables: _Tables, values: Mapping[str, Any]
) -> tuple[_native.Benchmark | dict[str, Any], dict[str, Any]]:
    """The data of the input, and the options that name it."""
    is_path = isinstance(benchmark, str | os.PathLike)
    if "input_format" in values and not is_path:
        raise InputError("input_format goes only with the path of a benchmark file")
    if benchmark is None:
        inputs = _frames.convert(tables._asdict(), values.get("column", []), is_timed=values.get("measure") == "time")
        return {"frames": inputs.pop("frames")}, inputs
    if not is_path and not isinstance(benchmark, Benchmark):
        advice = "a benchmark file; give tables as sites=, customers= and distances=, and arrays to solve_matrix"
        raise unexpected("the first argument", benchmark, advice)
    for name in (name for name, table in tables._asdict().items() if table is not None):
        raise InputError(f"{name} is for tables, and cannot be used with a benchmark file")
    if isinstance(benchmark, Benchmark):
        native = benchmark._native
    else:
        native = read_native(benchmark, values.get("input_format"), keeps_text=False)
    return native, {"benchmark": native.path(), "input_format": native.facts()[0]}


def _matrix_source(costs: Any, arrays: _Arrays) -> dict[str, Any]:
    """The data of a matrix."""
    costs = collected(costs)
    (customers, sites), source = _matrix.convert_costs(costs)
    source |= _matrix.convert_customers(costs, customers, weights=arrays.weights, demands=arrays.demands)
    return source | _matrix.convert_sites(
        costs,
        sites,
        fixed_costs=arrays.fixed_costs,
        capacity=arrays.capacity,
        required=arrays.required,
        excluded=arrays.excluded,
    )


def _start(start: Start | None) -> dict[str, object]:
    """The path of a plan, or the bytes of its JSON."""
    if isinstance(start, Plan):
        return {"start_json": start.to_json().encode()}
    if isinstance(start, Iterable) and not isinstance(start, str):
        return {"start_json": json.dumps({"open": [str(site) for site in start]}).encode()}
    return {} if start is None else {"start": check("start", start, PathLike)}


def _series(name: str, values: Any, kind: type) -> str | None:
    """The values that a sweep may vary, as they would be typed after their flag."""
    if values is None:
        return None
    if not isinstance(values, Iterable):
        return str(check(name, values, kind))
    if isinstance(values, range) and values and values.step == 1 and kind is int:
        values = (values[0], values[-1])
    numbers = [] if isinstance(values, str) else [str(check(name, it, kind)) for it in to_list(values)]
    if not numbers:
        raise unexpected(name, values, "a list or a range of numbers, as in range(3, 13), or both ends, as in (3, 12)")
    return (".." if isinstance(values, tuple) and len(numbers) == 2 else ",").join(numbers)
