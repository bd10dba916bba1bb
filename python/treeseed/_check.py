"""Verifying a plan or a certificate, without the solver."""

import json
from collections.abc import Iterable, Mapping
from typing import Any, Literal, Unpack

from numpy.typing import ArrayLike

from . import _job, _native
from ._benchmark import Benchmark
from ._errors import warn
from ._frames import Table
from ._keywords import MatrixKeywords, SolveKeywords, check_all
from ._kinds import PathLike
from ._solve import Roads, Start, _Arrays, _keywords, _matrix_source, _source, _start, _Tables


class Checked:
    """A plan that has passed. `print` says what was verified."""

    cost: float
    """Recomputed from the problem."""
    lower_bound: float | None
    """The certificate shows that no plan costs less. None without a certificate."""
    status: Literal["optimal", "feasible"] | None
    """Whether that proves the plan optimal. None without a certificate."""
    open: list[Any]
    """The open sites."""

    def __init__(self, json_text: str, sentences: str, is_indexed: bool = False) -> None:
        fields, self._sentences = json.loads(json_text), sentences
        self.cost, self.lower_bound, self.status = fields["cost"], fields.get("lower_bound"), fields.get("status")
        self.open = [int(site) if is_indexed else site for site in fields["open"]]

    def __str__(self) -> str:
        return self._sentences

    def __repr__(self) -> str:
        return f"<Checked: {self.status or 'valid'}, cost {self.cost:.10g}, {len(self.open)} open>"


def check(
    benchmark: PathLike | Benchmark | None = None,
    *,
    plan: Start | None = None,
    sites: "Table | None" = None,
    existing: "Table | None" = None,
    customers: "Table | None" = None,
    distances: "Table | None" = None,
    costs: "Table | None" = None,
    covers: "Table | None" = None,
    roads: "Roads | None" = None,
    **keywords: Unpack[SolveKeywords],
) -> Checked:
    """Verifies a plan, a `certificate` or both against the problem that `solve` would have with the same arguments.

    `plan` is a plan, the path of one, or a list of sites. Without it, the plan in the certificate is checked.

    Raises:
        InputError: The plan breaks a rule or states a wrong cost, or the certificate is damaged.
    """
    values = check_all("check", keywords, SolveKeywords)
    source, inputs = _source(benchmark, _Tables(sites, existing, customers, distances, costs, covers, roads), values)
    return Checked(*_run(source, values | inputs | _start(plan)))


def check_matrix(
    costs: Any,
    fixed_costs: ArrayLike | None = None,
    *,
    plan: Start | None = None,
    weights: ArrayLike | None = None,
    demands: ArrayLike | None = None,
    capacity: ArrayLike | None = None,
    required: Iterable[int] | None = None,
    excluded: Iterable[int] | None = None,
    **keywords: Unpack[MatrixKeywords],
) -> Checked:
    """As `check`, for the arguments of `solve_matrix`."""
    values = check_all("check_matrix", keywords, MatrixKeywords)
    source = _matrix_source(costs, _Arrays(fixed_costs, weights, demands, capacity, required, excluded))
    return Checked(*_run(source, values | _start(plan)), is_indexed=True)


def _run(source: _native.Benchmark | Mapping[str, Any], values: Mapping[str, Any]) -> tuple[str, str]:
    job, options = _native.Job(), _keywords(values)
    texts = _job.wait_for(job, lambda: _native.check(job, source, options))
    for text in (text for is_warning, text in job.take_notes() if is_warning):
        warn(text)
    return texts
