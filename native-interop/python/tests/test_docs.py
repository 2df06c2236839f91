"""The samples of the README and of docs/python.md."""

import os
import re
import shutil
import subprocess
from pathlib import Path

import pytest


def blocks(page, language):
    found = re.findall(rf"^```{language}\n(.*?)^```", page.read_text(), re.S | re.M)
    assert found
    return found


@pytest.mark.parametrize("page", ["README.md", "docs/python.md"])
def test_the_samples_print_what_their_comments_say(root, python, tmp_path, page):
    shutil.copytree(root / "samples", tmp_path / "samples")
    program = "".join(blocks(root / page, "python"))
    said = re.findall(r"^print\(.*\) +# (.*)$", program, re.M)
    assert said and python(program, MPLBACKEND="agg").splitlines() == said


def test_the_readmes_shell_example_finds_what_its_python_does(root, tool, tmp_path):
    (script,) = [block for block in blocks(root / "README.md", "sh") if "points.csv" in block]
    path = f"{Path(tool).parent}{os.pathsep}{os.environ['PATH']}"
    printed = subprocess.check_output(["sh", "-ec", script], cwd=tmp_path, env={**os.environ, "PATH": path}, text=True)
    first, second, third, fourth = (tmp_path / "labels.txt").read_text().split()
    assert first == second != third == fourth
    assert re.search(r"[Cc]ost:? +1\b(?!\.\d)", printed) and "A Hartigan minimum" in printed
