"""The dashboard holds an imported scenario to the same limits as any input."""

import base64

import pytest
from flask import Flask

from dashboard.pages.scenarios import import_file, open_route_import
from solver import InputError, Rules, Search
from solver.io import limits
from solver.io.tables.table import Source
from tests.solver.io.test_scenario_files import ON_STREETS, changed, copies, expanding_zip


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"district.stops": copies(5001, "id")}, "over the limit of 5,000 per school"),
        ({"stages": []}, "it holds no plan"),
        ({"district.stops.0.school": "Z"}, 'names the school "Z"'),
    ],
)
def test_a_broken_scenario_is_refused_before_the_workspace_is_touched(changes, cause):
    content = "data:," + base64.b64encode(changed(ON_STREETS.read_bytes(), changes)).decode()
    with Flask(__name__).app_context(), pytest.raises(InputError, match=f"^plan.json: .*{cause}"):
        import_file(content, "plan.json", None)


@pytest.mark.parametrize("name", ["scenario.json", "visits.csv"])
def test_an_archive_that_expands_past_the_limit_is_refused(monkeypatch, name):
    for limit in "UNPACKED_TABLE_BYTES", "UNPACKED_GIS_BYTES":
        monkeypatch.setattr(limits, limit, 2 * 10**6)
    with pytest.raises(InputError, match="unpacked, it is over the limit of 2 MB"):
        open_route_import(None, Source("plan.zip", expanding_zip(name, 3)), Rules(), Search())
