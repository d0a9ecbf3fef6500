import subprocess
import sys

import pytest

import solver


def printed(code):
    return subprocess.check_output([sys.executable, "-c", code], text=True).strip()


def test_the_solver_does_not_import_the_dashboard():
    code = (
        "from solver import *; import sys; print({'dash', 'plotly', 'dashboard'} & {*sys.modules})"
    )
    assert printed(code) == "set()"


@pytest.mark.parametrize(
    ("module", "slow"), [("app", "numpy rich dash"), ("dashboard.server", "numba scipy highspy")]
)
def test_what_is_slow_to_import_waits_until_it_is_needed(module, slow):
    assert (
        printed(f"import sys, {module}; print({set(slow.split())} & set(sys.modules))") == "set()"
    )


def test_solve_is_the_function_whichever_was_imported_first():
    code = "import solver.scenarios.sweep, solver; from solver import solve; print(solve.__name__)"
    assert printed(code) == "solve"


def test_each_public_name_is_what_it_says():
    assert [getattr(solver, name).__name__ for name in solver.__all__] == solver.__all__
    assert set(solver.__all__) <= set(dir(solver))
    assert not hasattr(solver, "unknown")
