import json

import pytest

from solver import write_plan
from tests.districts import run_command
from tests.solver.reports.reading import town_plan


@pytest.fixture
def folder(tmp_path):
    """Write the small town's plan, and return its folder."""
    write_plan(town_plan(), tmp_path / "plan")
    return tmp_path / "plan"


@pytest.fixture
def summary(folder):
    return json.loads((folder / "summary.json").read_text())


@pytest.fixture
def report(folder):
    """Return a function that runs `report` on the town's plan, and returns the file's path."""

    def make(name, *flags):
        result = run_command("report", folder, "--out", folder.parent / name, *flags)
        assert result.exit_code == 0, result.stderr
        return folder.parent / name

    return make
