import os
import shutil
import subprocess
import sys

import numpy as np
import pytest

from solver.runtime.kernel import kernel, kernel_entry
from solver.runtime.kernel_cache import ROOT, cache_folder

CHECKS_BOUNDS = os.environ.get("NUMBA_BOUNDSCHECK") == "1"


def test_no_kernel_reaches_outside_an_array():
    """Nothing checks an index in normal use, so every property test runs again with checks on."""
    options = "-q", "-rp", "-p", "no:cacheprovider", "-m", "hypothesis or bounds_checked"
    run = subprocess.run(
        [sys.executable, "-m", "pytest", *options, ROOT / "tests/solver"],
        env={**os.environ, "NUMBA_BOUNDSCHECK": "1"},
        capture_output=True,
        text=True,
        check=False,
    )
    assert run.returncode == 0, run.stdout
    modules = "kernel", "solve", "annealing", "fleet", "state", "bells", "edits", "bound"
    assert [own for own in modules if f"/test_{own}.py::" not in run.stdout] == []


@kernel
def element(values, index):
    return values[index]


@kernel_entry
def third(values):
    return element(values, 2)


@pytest.mark.bounds_checked
def test_an_index_in_an_inner_kernel_is_checked_only_when_asked():
    two_of_three = np.arange(3)[:2]
    if CHECKS_BOUNDS:
        with pytest.raises(IndexError):
            third(two_of_three)
    else:
        assert third(two_of_three) == 2


def test_python_cannot_call_an_inner_kernel():
    with pytest.raises(TypeError, match="only a kernel_entry"):
        element(np.arange(3), 0)


@pytest.mark.parametrize(
    ("edited", "is_stale"),
    [
        ("search/params.py", True),
        ("search/neighbours.py", True),
        ("model/search.py", True),
        ("model/dwell.py", True),
        ("reports/board.py", False),
    ],
)
def test_the_cache_is_left_behind_when_anything_that_kernels_read_changes(
    tmp_path, edited, is_stale
):
    shutil.copytree(ROOT / "solver", tmp_path / "solver", ignore=lambda *_: ["__pycache__"])
    with (tmp_path / "solver" / edited).open("a") as source:
        source.write("EDITED = True\n")
    assert (cache_folder(tmp_path) != cache_folder()) == is_stale
