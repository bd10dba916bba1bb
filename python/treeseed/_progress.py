"""How far a search has come."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass

_REDRAW_SECONDS = 0.2


@dataclass(frozen=True)
class Progress:
    """What a function that is given as `progress` receives."""

    seconds: float
    """The time so far."""
    cost: float | None
    """The best cost so far. A sweep has none."""
    lower_bound: float | None = None
    """The best lower bound so far."""
    plans: int = 0
    """How many numbers of sites a sweep has finished."""
    step: str | None = None
    """What is being done with the roads, before the search begins."""

    def __str__(self) -> str:
        parts = [
            f"{self.seconds:.1f} s",
            self.step or "",
            "" if self.cost is None else f"best {self.cost:.10g}",
            "" if self.lower_bound is None else f"bound {self.lower_bound:.10g}",
            f"{self.plans} plans" if self.plans else "",
        ]
        return "  ".join(filter(None, parts))


@contextmanager
def observer(progress: bool | Callable[[Progress], object]) -> Iterator[Callable[[Progress], object] | None]:
    """The user's function, or for True one that keeps a line on standard error up to date."""
    if not isinstance(progress, bool):
        yield progress
    elif not progress:
        yield None
    else:
        line = _Line()
        try:
            yield line.update
        finally:
            line.close()


class _Line:
    def __init__(self) -> None:
        self._latest: Progress | None = None
        self._due = 0.0

    def update(self, progress: Progress) -> None:
        self._latest = progress
        if progress.seconds >= self._due:
            self._due = progress.seconds + _REDRAW_SECONDS
            self._draw(end="")

    def close(self) -> None:
        if self._latest is not None:
            self._draw(end="\n")

    def _draw(self, end: str) -> None:
        print(f"\r{self._latest!s:60}", end=end, file=sys.stderr, flush=True)
