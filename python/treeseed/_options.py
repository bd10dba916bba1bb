"""The options of a problem as keywords. python/generate_options.py writes this file."""

from typing import Literal, TypedDict

from ._kinds import Distance, Entries, Ids, Limits, PathLike


class CommonOptions(TypedDict, total=False):
    """For any input."""

    minimize: Literal["cost", "uncovered", "sites", "farthest"]
    cover: float
    max_distance: Distance
    min_open: int
    max_open: int
    capacities: Literal["split", "single"]
    unserved_cost: float
    min_load: float
    cover_times: int
    require: Ids
    exclude: Ids
    max_close: int
    min_apart: Distance
    strict: bool
    accept: Entries
    outline: PathLike
    tiles: str
    attribution: str


class CountOptions(TypedDict, total=False):
    """For one solve. A sweep takes several values of the limits, and has no alternatives or certificate."""

    open: int
    max_new: int
    budget: float
    alternatives: int
    certificate: PathLike


class FileOptions(TypedDict, total=False):
    """For tables and benchmark files."""

    input_format: Literal["orlib", "simple", "holmberg", "coursera", "pmed", "pmedcap", "tsplib", "yang"]
    travel: Literal["car", "bike", "walk"]
    measure: Literal["length", "time"]
    speeds: PathLike
    off_road: Distance
    capacity: float
    anywhere: bool
    total: Limits
    open_per: Limits
    sizes_by: str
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
