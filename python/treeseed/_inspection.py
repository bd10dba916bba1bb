"""A problem as it was understood."""

import json
from typing import Any, Literal


class Inspection:
    """What was read, what was left out and what looks wrong. `print` shows it as `tsa inspect` does."""

    sites: int
    customers: int
    coordinates: Literal["degrees", "plane"] | None
    reference_system: str | None
    """The projected system that the input declares."""
    distance_unit: str | None
    """Such as "km" or "min", where it is known."""
    max_distance: float | None
    """In that unit."""
    pairs: dict[str, int]
    """How many were `examined`, how many of those are `with_value`, and how many `within_reach`."""
    tables: list[dict[str, Any]]
    """For the sites, the customers and the pairs: the `fields` with their columns and ranges, and what is `left_out`."""
    notes: list[str]
    warnings: list[str]
    refusal: str | None
    """Why `solve` with the same keywords would raise before it searches."""

    def __init__(self, json_text: str, summary: str) -> None:
        self._json, self._summary = json_text, summary
        fields = json.loads(json_text)
        for name in Inspection.__annotations__:
            setattr(self, name, fields[name])

    def to_json(self) -> str:
        """What `tsa inspect --json` prints."""
        return self._json

    def __repr__(self) -> str:
        return "\n".join([self._summary.rstrip(), *(f"warning: {warning}" for warning in self.warnings)])
