import json

import pytest

from solver import write_plan
from tests.districts import run_command
from tests.solver.reports.reading import town_plan


@pytest.fixture
def folder(tmp_path):
    write_plan(town_plan(), tmp_path / "plan")
    return tmp_path / "plan"


@pytest.fixture
def summary(folder):
    return json.loads((folder / "summary.json").read_text())


@pytest.fixture
def report(folder):
    def make(name, *flags):
        made = run_command("report", folder, "--out", folder.parent / name, *flags)
        assert made.exit_code == 0, made.stderr
        return folder.parent / name

    return make
