"""Writes treeseed/_options.py from the options that uflp-report declares. Run it after a build that changes them."""

from pathlib import Path

from treeseed import _native

TARGET = Path(__file__).parent / "treeseed" / "_options.py"

_TYPES = {
    "Switch": "bool",
    "Path": "PathLike",
    "Text": "str",
    "Count": "int",
    "Number": "float",
    "Distance": "Distance",
    "List": "Entries",
}
# Lists of other things than KEY=VALUE.
_TYPES_BY_KEY = {"require": "Ids", "exclude": "Ids", "total": "Limits", "open_per": "Limits"}
# The functions have parameters of their own for these.
_PARAMETERS = {"benchmark", "start"}
_COUNTS = {"open", "max_new", "budget", "alternatives", "certificate"}

_START = '''"""The options of a problem as keywords. python/generate_options.py writes this file."""

from typing import Literal, TypedDict

from ._kinds import Distance, Entries, Ids, Limits, PathLike
'''


def _class_of(key: str, group: str) -> str:
    if key in _COUNTS:
        return "CountOptions"
    # solve_matrix takes a capacity for each site.
    return (
        "FileOptions"
        if group in ("Benchmark", "Roads", "TableRules", "Reading") or key == "capacity"
        else "CommonOptions"
    )


def source() -> str:
    """The text of the module."""
    lines = {
        "CommonOptions": ['"""For any input."""\n'],
        "CountOptions": [
            '"""For one solve. A sweep takes several values of the limits, and has no alternatives or certificate."""\n'
        ],
        "FileOptions": ['"""For tables and benchmark files."""\n'],
    }
    for key, group, kind, names in _native.declarations():
        if group != "Tables" and key not in _PARAMETERS:
            choice = "Literal[" + ", ".join(f'"{name}"' for name in names) + "]"
            kind_type = choice if kind == "Choice" else _TYPES[kind]
            lines[_class_of(key, group)].append(f"{key}: {_TYPES_BY_KEY.get(key, kind_type)}")
    bodies = {name: "".join(f"    {line}\n" for line in body) for name, body in lines.items()}
    return _START + "".join(f"\n\nclass {name}(TypedDict, total=False):\n{body}" for name, body in bodies.items())


if __name__ == "__main__":
    TARGET.write_text(source(), encoding="utf-8")
