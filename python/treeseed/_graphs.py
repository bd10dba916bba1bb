"""A graph of networkx, with the attributes that OSMnx gives it, as a table of roads."""

import math
from typing import Any, Protocol

from ._errors import InputError
from ._optional import is_instance

LENGTH = "length_m"
# The attributes of an edge that are read. OSMnx states their units in its documentation, and the reader in headers.
_WITH_UNITS = {"length": LENGTH, "travel_time": "travel_time_s"}
_AS_THEY_ARE = ("speed_kph", "maxspeed", "highway", "osmid")


class Graph(Protocol):
    """A graph of networkx, which a type checker need not have."""

    def is_directed(self) -> bool: ...


def is_graph(value: Any) -> bool:
    return is_instance(value, "networkx", "Graph")


def edges(graph: Any) -> tuple[dict[str, list[Any]], Any]:
    """A row for each edge, with a line if every node has x and y, and the coordinate system of those."""
    rows = list(graph.edges(data=True))
    if not rows:
        raise InputError("the graph of roads has no edges")
    crs = graph.graph.get("crs")
    columns: dict[str, list[Any]] = {
        "from": [str(start) for start, _, _ in rows],
        "to": [str(end) for _, end, _ in rows],
        "oneway": ["yes" if graph.is_directed() else "no"] * len(rows),
    }
    for name in dict.fromkeys(name for _, _, attributes in rows for name in attributes):
        if crs is not None and name in _WITH_UNITS:
            columns[_WITH_UNITS[name]] = [attributes.get(name) for _, _, attributes in rows]
        elif name in _AS_THEY_ARE or crs is None and str(name) not in (*columns, "geometry"):
            columns[str(name)] = [_joined(attributes.get(name)) for _, _, attributes in rows]
    if all("x" in node and "y" in node for _, node in graph.nodes(data=True)):
        columns["geometry"] = [
            _line(graph.nodes[start], graph.nodes[end], it.get("geometry")) for start, end, it in rows
        ]
    return columns, crs


def _joined(value: Any) -> Any:
    """OSMnx lists the values of the ways that it has merged into one edge."""
    return ";".join(map(str, value)) if isinstance(value, list) else value


def _line(start: Any, end: Any, geometry: Any) -> str:
    """Well-known text that begins and ends exactly at the nodes, whichever way the geometry runs."""
    first, last = ((float(node["x"]), float(node["y"])) for node in (start, end))
    points = [(x, y) for x, y, *_ in getattr(geometry, "coords", [])]
    if points and math.dist(points[0], first) > math.dist(points[-1], first):
        points.reverse()
    return "LINESTRING (" + ", ".join(f"{x!r} {y!r}" for x, y in [first, *points[1:-1], last]) + ")"
