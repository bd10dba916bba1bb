"""A plan, and a sweep's plans."""

import html
import json
from collections.abc import Iterator, Mapping
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, ClassVar, Generic, Literal, TypeVar

from . import _native
from ._errors import NoPlanError, warn
from ._keywords import check
from ._kinds import PathLike
from ._stored import Stored, state_of

if TYPE_CHECKING:
    import pandas as pd

Id = TypeVar("Id", str, int)

_ID_COLUMNS = {"id", "customer", "site", "nearest_site", "current_site"}


class _Result:
    """What a plan and a sweep have in common."""

    _PAGE: ClassVar[str]
    _TABLES: ClassVar[tuple[str, str]]

    notes: list[str]
    """How the input was read, and every warning."""

    def __init__(self, output: _native.Output | Stored, notes: list[str], is_indexed: bool = False) -> None:
        self._output = output
        self.notes = notes
        # Whether the ids are the indices of a matrix.
        self._is_indexed = is_indexed

    def to_json(self) -> str:
        """What `--json` prints."""
        return self._output.text("json")

    def save(self, folder: PathLike) -> Path:
        """Writes the files of `--out` to a folder, and returns the path of the page."""
        path: Path = check("folder", folder, PathLike)
        for message in self._output.save(path):
            warn(message)
        return path / self._PAGE

    def __str__(self) -> str:
        return self._output.text("summary").rstrip()

    def _repr_html_(self) -> str:
        # The frame keeps the page's styles and script apart from the notebook's.
        page = html.escape(self._output.text("page"))
        style = "width:100%;height:720px;border:0"
        frame = f'<iframe title="Report" sandbox="allow-scripts" style="{style}" srcdoc="{page}"></iframe>'
        return f"<pre>{html.escape(str(self))}</pre>{frame}"

    def _frame(self, name: str) -> "pd.DataFrame":
        try:
            import pandas as pd
        except ImportError as error:
            raise ImportError(f"{name} is a data frame, which needs pandas: pip install pandas") from error
        columns = {}
        for heading, kind, cells in self._output.columns(name):
            if self._is_indexed and heading in _ID_COLUMNS:
                kind, cells = "Int64" if None in cells else "int64", [self._id(cell) for cell in cells]
            columns[heading] = pd.Series(cells, dtype=None if kind == "text" else kind)
        return pd.DataFrame(columns)

    def _id(self, text: str | None) -> Any:
        return int(text) if self._is_indexed and text is not None else text

    def __getstate__(self) -> dict[str, Any]:
        return {"output": state_of(self._output, self._TABLES), "notes": self.notes, "is_indexed": self._is_indexed}


class Plan(_Result, Generic[Id]):
    """The best plan found. Its figures are those of plan JSON; `print` gives a summary, and a notebook the map too.

    Ids are text, as in the tables. From `solve_matrix` they are indices from 0.
    """

    _PAGE = "report.html"
    _TABLES = ("sites", "assignments")

    cost: float
    """The total cost, or whatever else was minimised."""
    status: Literal["optimal", "feasible"]
    """Whether the plan is proven to be the best."""
    lower_bound: float | None
    """No plan is below this. Only the algorithm "auto" has one."""
    gap_percent: float | None
    """How far the cost may be above the optimum."""
    stopped_by: str
    """Why the search ended. It is "cancelled" after Ctrl-C."""
    open: list[Id]
    """The open sites."""
    new_sites: list[dict[str, Any]] | None
    """With `anywhere`, each new site's id, its name by the nearest customer, and its x and y or its lat and lon."""
    assignment: list[Id | None]
    """Each customer's site, or that of its largest share; None where it goes unserved."""
    covered_percent: float | None
    """The share of the demand that is covered, where the question is about cover."""
    current: dict[str, Any] | None
    """The comparison with today's sites, where the table marks them."""
    rules: list[dict[str, str]] | None
    """Each rule and where the plan stands against it, if there are any beyond a count, a distance and capacities."""
    algorithm: str
    seed: int
    evaluations: int
    nodes: int
    seconds: float

    def __init__(self, output: _native.Output | Stored, notes: list[str], is_indexed: bool = False) -> None:
        super().__init__(output, notes, is_indexed)
        fields = json.loads(self.to_json())
        for name in Plan.__annotations__:
            setattr(self, name, fields.get(name))
        self.open = [self._id(site) for site in fields["open"]]
        self.assignment = [self._id(site) for site in fields["assignment"]]
        others = output.others() if isinstance(output, _native.Output) else []
        self._others: list[Plan[Any]] = [Plan(other, notes, is_indexed) for other in others]

    @property
    def alternatives(self) -> "list[Plan[Id]]":
        """The best different sets of sites, as many as the keyword `alternatives` asked for. The first is this plan."""
        return [self, *self._others]

    @cached_property
    def sites(self) -> "pd.DataFrame":
        """Every site in the order of the input, as in sites.csv. It needs pandas."""
        return self._frame("sites")

    @cached_property
    def assignments(self) -> "pd.DataFrame":
        """Every customer, with a row for each share of a split one, as in assignments.csv. It needs pandas."""
        return self._frame("assignments")

    def __repr__(self) -> str:
        return f"<Plan: {self.status}, cost {self.cost:.10g}, {len(self.open)} open>"

    def __getstate__(self) -> dict[str, Any]:
        return super().__getstate__() | ({"others": self._others} if self._others else {})

    def __setstate__(self, state: dict[str, Any]) -> None:
        output = Stored(state["output"], absent=["solution.opt", "plan.geojson"])
        Plan.__init__(self, output, state["notes"], state["is_indexed"])
        self._others = state.get("others", [])


class Sweep(_Result, Mapping[Any, Plan[str]]):
    """A plan for each number of sites, or other swept value, that has one: `sweep[5]` is the plan with five."""

    _PAGE = "sweep.html"
    _TABLES = ("sites", "table")

    failures: dict[Any, str]
    """Why each of the other values has no plan."""

    def __init__(self, output: _native.Output, notes: list[str]) -> None:
        super().__init__(output, notes)
        rows = [(int(value) if value.is_integer() else value, plan, reason) for value, plan, reason in output.plans()]
        self._plans: dict[Any, Plan[str]] = {count: Plan(plan, notes) for count, plan, _ in rows if plan is not None}
        self.failures = {count: reason for count, _, reason in rows if reason is not None}

    @cached_property
    def table(self) -> "pd.DataFrame":
        """A row for each value, as in sweep.csv. It needs pandas."""
        return self._frame("table")

    @cached_property
    def sites(self) -> "pd.DataFrame":
        """The sites that are in any plan, those in most first, as in sweep-sites.csv. It needs pandas."""
        return self._frame("sites")

    def __getitem__(self, count: float) -> Plan[str]:
        if count in self.failures:
            raise _NoPlanForCount(self.failures[count])
        return self._plans[count]

    def __iter__(self) -> Iterator[Any]:
        return iter(self._plans)

    def __len__(self) -> int:
        return len(self._plans)

    def __repr__(self) -> str:
        return f"<Sweep: plans for {list(self)}>"

    def __getstate__(self) -> dict[str, Any]:
        return super().__getstate__() | {"plans": self._plans, "failures": self.failures}

    def __setstate__(self, state: dict[str, Any]) -> None:
        self._plans, self.failures = state["plans"], state["failures"]
        output = Stored(state["output"], absent=[f"plan-{count}.json" for count in self.failures])
        super().__init__(output, state["notes"])


class _NoPlanForCount(NoPlanError, KeyError):
    """A KeyError too, as `in` and `get` expect of a mapping."""
