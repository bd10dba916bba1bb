"""The options of a problem as keywords. python/generate_options.py writes this file."""

from typing import Literal, TypedDict

from ._kinds import Distance, Entries, PathLike


class CommonOptions(TypedDict, total=False):
    """For any input."""

    minimize: Literal["cost", "uncovered", "sites", "farthest"]
    cover: float
    max_distance: Distance
    capacities: Literal["split", "single"]
    unserved_cost: float
    strict: bool
    outline: PathLike
    tiles: str
    attribution: str


class CountOptions(TypedDict, total=False):
    """The limits on the number of sites, which a sweep sets itself."""

    open: int
    min_open: int
    max_open: int


class FileOptions(TypedDict, total=False):
    """For tables and benchmark files."""

    input_format: Literal["orlib", "simple", "holmberg", "coursera", "pmed", "pmedcap", "tsplib", "yang"]
    capacity: float
    rate: float
    fixed_cost: float
    column: Entries
    ignore: Entries
    only: Entries
    blank: Entries
    sum_repeats: bool
    layout: Literal["wide", "long"]
    origins: Literal["sites", "customers"]
    symmetric: bool
    skip_unknown_ids: bool
    sheet: Entries
    decimal: Entries
    encoding: Entries
