import os
import subprocess
import sys
from pathlib import Path


def test_no_kernel_reaches_outside_an_array():
    """Nothing checks an index in normal use, so the property tests run again with checks on."""
    here = Path(__file__).parents[1]
    bound = "bound/test_bound.py::test_the_bound_holds_however_a_large_stop_is_shared"
    command = [
        sys.executable,
        "-m",
        "pytest",
        "-q",
        "-p",
        "no:cacheprovider",
        "-m",
        "hypothesis",
        here / "test_solve.py",
        here / bound,
    ]
    run = subprocess.run(
        command,
        env={**os.environ, "NUMBA_BOUNDSCHECK": "1"},
        capture_output=True,
        text=True,
        check=False,
    )
    assert run.returncode == 0, run.stdout


def test_the_solver_does_not_import_the_dashboard():
    code = "import sys, solver.cli; print({'dash', 'plotly', 'dashboard'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"
