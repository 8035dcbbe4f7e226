"""The tests run the scripts as a user does, on the vsmt that $VSMT names or the release build."""

import subprocess
import sys

import pytest

from common.programs import ROOT, locate


@pytest.fixture
def vsmt():
    return locate("vsmt")


@pytest.fixture
def script(tmp_path):
    """Runs a script in the test's own folder, checks its exit status, and gives all it printed."""

    def run(name, *arguments, status=0):
        done = subprocess.run(
            [sys.executable, ROOT / "scripts" / name, *map(str, arguments)],
            cwd=tmp_path,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            timeout=300,
        )
        assert done.returncode == status, done.stdout
        assert "Traceback" not in done.stdout
        return done.stdout

    return run


@pytest.fixture
def program(tmp_path):
    """Writes a shell script that stands in for a solver."""

    def write(name, body):
        path = tmp_path / name
        path.write_text(f"#!/bin/sh\n{body}\n")
        path.chmod(0o755)
        return str(path)

    return write
