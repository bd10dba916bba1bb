import json
import signal
import subprocess
import sysconfig
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

ROOT = Path(__file__).parents[2]

# A shell starts a background job with Ctrl-C ignored, and Python would leave it so, here and in every child.
signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture
def root():
    return ROOT


@pytest.fixture
def paths():
    return {"sites": ROOT / "instances/depots.csv", "customers": ROOT / "instances/towns.csv"}


@pytest.fixture
def frames(paths):
    return {name: pd.read_csv(path, comment="#") for name, path in paths.items()}


@pytest.fixture
def costs():
    """Nine customers by six sites."""
    return np.random.default_rng(1).integers(1, 100, (9, 6))


@pytest.fixture
def tsa():
    """The command that the wheel installs."""

    def run(*words, check=True):
        program = Path(sysconfig.get_path("scripts")) / "tsa"
        return subprocess.run([program, *map(str, words)], capture_output=True, encoding="utf-8", check=check)

    return run


@pytest.fixture
def command_plan(tsa, paths):
    def solve(*flags):
        return json.loads(
            tsa("solve", "--sites", paths["sites"], "--customers", paths["customers"], "--json", *flags).stdout
        )

    return solve
