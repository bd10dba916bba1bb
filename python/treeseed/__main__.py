"""The `tsa` command."""

import signal
import sys

from . import _native


def main() -> int:
    """Runs the command line, and returns its exit code."""
    # Python's handler only takes note of Ctrl-C, for an interpreter that does not run again until the command ends.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    return _native.run_command(["tsa", *sys.argv[1:]])


if __name__ == "__main__":
    sys.exit(main())
