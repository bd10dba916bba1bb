"""The kinds of value that keywords take."""

import os
from collections.abc import Iterable, Mapping, Sequence
from typing import Literal, TypeAlias

PathLike: TypeAlias = str | os.PathLike[str]
Range: TypeAlias = tuple[float, float]
Distance: TypeAlias = float | str
Entries: TypeAlias = str | Sequence[str] | Mapping[str, object]
Layout: TypeAlias = Literal["orlib", "simple", "holmberg", "yang", "coursera", "pmed", "pmedcap", "tsplib"]
Ids: TypeAlias = str | int | Iterable[str | int]
Limits: TypeAlias = str | Iterable[str] | Mapping[str, float | str | tuple[float | None, float | None]]
