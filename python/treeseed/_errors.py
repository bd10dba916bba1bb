"""What the package raises and warns of."""

import sys
import warnings


class InputError(ValueError):
    """A table, an array or a keyword cannot be used. The message names the cause and the place."""


class NoPlanError(InputError):
    """No plan obeys the rules, or none was found in the time. The message says which, and names a way out."""


class TreeseedWarning(UserWarning):
    """Something that is likely a mistake, or a search that Ctrl-C cut short."""


def warn(message: str) -> None:
    """Warns at the line that called the package."""
    level, frame = 1, sys._getframe()
    while frame.f_back is not None and frame.f_globals.get("__package__") == __package__:
        level, frame = level + 1, frame.f_back
    warnings.warn(message, TreeseedWarning, stacklevel=level)
