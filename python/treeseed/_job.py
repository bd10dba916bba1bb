"""Runs a solve on another thread, so that this one can answer Ctrl-C, warn and show progress."""

import threading
from collections.abc import Callable, Mapping
from concurrent.futures import Future, wait
from typing import TypeVar

from . import _native
from ._errors import warn
from ._progress import Progress

_POLL_SECONDS = 0.1

_Result = TypeVar("_Result")


def run(
    job: _native.Job,
    source: _native.Benchmark | Mapping[str, object],
    options: Mapping[str, object],
    on_progress: Callable[[Progress], object] | None,
) -> tuple[_native.Output, list[str]]:
    """The result, and every note on it."""
    result = _in_background(lambda: _native.solve(job, source, options))
    notes: list[str] = []

    def pass_on_notes() -> None:
        for is_warning, text in job.take_notes():
            notes.append(text)
            if is_warning:
                warn(text)

    try:
        is_done = False
        while not is_done:
            is_done = bool(wait([result], _POLL_SECONDS).done)
            pass_on_notes()
            progress = Progress(*job.progress(), step=job.step())
            if on_progress is not None and (progress.cost is not None or progress.plans or progress.step):
                on_progress(progress)
    except KeyboardInterrupt:
        if not job.cancel():
            raise
        # A second Ctrl-C comes through. Windows delivers it only between waits.
        while not wait([result], _POLL_SECONDS).done:
            pass
        pass_on_notes()
        if result.exception() is not None:
            raise
        warn("interrupted; the result is the best so far")
    except BaseException:
        job.cancel()
        raise
    return result.result(), notes


def wait_for(job: _native.Job, work: Callable[[], _Result]) -> _Result:
    """The result of work that reports no progress."""
    result = _in_background(work)
    try:
        while not wait([result], _POLL_SECONDS).done:
            pass
    except BaseException:
        job.cancel()
        raise
    return result.result()


def _in_background(function: Callable[[], _Result]) -> Future[_Result]:
    result: Future[_Result] = Future()

    def work() -> None:
        try:
            result.set_result(function())
        except BaseException as error:  # noqa: BLE001 (the waiting thread raises it)
            result.set_exception(error)

    # A daemon, so that one that is still reading after Ctrl-C does not keep the interpreter alive.
    threading.Thread(target=work, name="treeseed", daemon=True).start()
    return result
