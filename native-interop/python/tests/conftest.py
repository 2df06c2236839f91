"""The tests run on the installed package. HYBRIDCLUSTER_TOOL names a published tool to compare it with."""

import os
import shutil
import subprocess
import sys
import textwrap
from pathlib import Path

import numpy as np
import pytest


def pytest_configure(config):
    config.addinivalue_line("filterwarnings", "error::hybridcluster.ClusteringWarning")


def require(found, what):
    if not found:
        (pytest.fail if os.environ.get("HYBRIDCLUSTER_REQUIRE_ALL") == "1" else pytest.skip)(f"needs {what}")
    return found


@pytest.fixture
def root():
    return Path(__file__).resolve().parents[3]


@pytest.fixture
def tool():
    return require(os.environ.get("HYBRIDCLUSTER_TOOL"), "HYBRIDCLUSTER_TOOL")


@pytest.fixture
def compiler():
    return require(shutil.which("cc"), "a C compiler")


@pytest.fixture
def truth():
    return np.repeat(np.arange(4), [30, 50, 70, 90])


@pytest.fixture
def blobs(truth):
    """Four clusters far apart, in three columns."""
    centers = np.array([[10, 10, 10], [30, 10, 10], [10, 30, 10], [10, 10, 30]])
    return centers[truth] + np.random.default_rng(0).normal(size=(len(truth), 3))


@pytest.fixture
def noise():
    """No clusters, so that the result shows which method and seed were used."""
    return np.random.default_rng(2).uniform(1, 2, size=(400, 5))


@pytest.fixture
def python(tmp_path):
    """Runs a program in a new process, and returns what it printed. A hang is a failure."""

    def run(program, **environment):
        script = tmp_path / "program.py"
        script.write_text(textwrap.dedent(program))
        done = subprocess.run(
            [sys.executable, script],
            cwd=tmp_path,
            env={**os.environ, **environment},
            capture_output=True,
            text=True,
            timeout=120,
        )
        assert done.returncode == 0, done.stderr
        return done.stdout

    return run
