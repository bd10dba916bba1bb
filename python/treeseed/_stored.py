"""A result that has been pickled. It no longer has its problem, so it keeps all that was made from it."""

import tempfile
from collections.abc import Iterable
from pathlib import Path
from typing import Any, TypedDict

from . import _native
from ._errors import InputError

_VERSION = 1
# It names its inputs by their paths from the folder, so it cannot be kept for another.
_PROBLEM = "problem.toml"


class State(TypedDict):
    """Built-in types only, so that it opens with any later version of this package or of numpy."""

    version: int
    texts: dict[str, str]
    tables: dict[str, list[tuple[str, str, list[Any]]]]
    files: dict[str, bytes]
    warnings: list[str]
    inputs: list[str]


def check_version(found: int, newest: int) -> None:
    """Refuses a pickle that a later version of this package wrote in a later format."""
    if found > newest:
        raise InputError(f"the pickle has version {found}, and this treeseed reads {newest}; upgrade it")


def state_of(output: "_native.Output | Stored", tables: Iterable[str]) -> State:
    """Everything that can be asked of a result."""
    if isinstance(output, Stored):
        return output.state
    with tempfile.TemporaryDirectory() as folder:
        warnings = output.save(Path(folder))
        files = {path.name: path.read_bytes() for path in sorted(Path(folder).iterdir()) if path.name != _PROBLEM}
    return {
        "version": _VERSION,
        "texts": {name: output.text(name) for name in ("json", "summary")},
        "tables": {name: output.columns(name) for name in tables},
        "files": files,
        "warnings": warnings,
        "inputs": [str(path) for path in output.inputs()],
    }


class Stored:
    """Answers as `_native.Output` does. `absent` names files that an earlier result may have left in a folder."""

    def __init__(self, state: State, absent: Iterable[str]) -> None:
        check_version(state["version"], _VERSION)
        self.state = state
        self._absent = set(absent) - state["files"].keys()

    def text(self, name: str) -> str:
        if name == "page":
            page = next(content.decode() for file, content in self.state["files"].items() if file.endswith(".html"))
            # Some stored pages take a notebook's address for their own, and would ask for tiles without a Referer.
            return page.replace("!/^https?:/.test(document.baseURI)", "!/^https?:/.test(window.origin)")
        return self.state["texts"][name]

    def columns(self, name: str) -> list[tuple[str, str, list[Any]]]:
        return self.state["tables"][name]

    def save(self, path: Path) -> list[str]:
        inputs = [Path(text).resolve() for text in self.state["inputs"]]
        files = [(path / name, content) for name, content in self.state["files"].items()]
        for file in (file for file, _ in files if file.resolve() in inputs):
            raise InputError(f"{file} is an input and would be overwritten; choose another folder")
        try:
            path.mkdir(parents=True, exist_ok=True)
            _native.write_files(files, inputs)
            for stale in (path / name for name in self._absent if (path / name).resolve() not in inputs):
                stale.unlink(missing_ok=True)
            problem = path / _PROBLEM
            if problem.is_file() and problem.read_bytes().startswith(b"# Written by tsa"):
                problem.unlink()
        except OSError as error:
            raise InputError(f"cannot write to the folder {path}: {error.strerror}") from None
        return self.state["warnings"]
