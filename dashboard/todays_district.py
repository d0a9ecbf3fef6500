"""Turn files that include today's routes into a scenario, on their street map if they have one."""

import tempfile
from dataclasses import replace
from pathlib import Path

from solver.io.reading import Reading
from solver.io.tables import Source
from solver.model.district import District
from solver.model.keys import Key
from solver.model.rules import Rules
from solver.model.scenario import Scenario
from solver.runtime.progress import Progress
from solver.scenarios.todays_routes import scenario_as_it_runs
from solver.students.locating import with_streets_from

TODAY = "Today"
"""The name of the scenario that holds the routes as they were loaded."""


def todays_scenario(
    reading: Reading, district: District, rules: Rules, extract: Source | None
) -> Scenario:
    """Return the district as it runs today, timed and checked on the `extract`'s streets.

    The streets come first, because adding them to a plan would move the stops that are unsafe. A
    home that is not located does not keep the routes from opening, but must be settled before
    they are improved.
    """
    if extract:
        district = _with_streets(district, extract)
    unlocated = district.roster.unlocated if district.roster else ()
    district = _leaving_out(district, tuple(student.key for student in unlocated))
    scenario = scenario_as_it_runs(reading, district, rules)
    return replace(scenario, district=_leaving_out(scenario.district, ()), name=TODAY)


def _with_streets(district: District, extract: Source) -> District:
    with tempfile.TemporaryDirectory(prefix="bellroute-", ignore_cleanup_errors=True) as scratch:
        path = Path(scratch, "extract")
        path.write_bytes(extract.data)
        return with_streets_from(district, path, extract.name, Progress())


def _leaving_out(district: District, students: tuple[Key, ...]) -> District:
    if district.roster is None:
        return district
    return replace(district, roster=replace(district.roster, left_out=students))
