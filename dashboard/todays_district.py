"""Turn files that include today's routes into a scenario, on their street map if they have one."""

from dataclasses import replace

from solver.io.route_tables import RouteTables
from solver.io.tables import Source
from solver.model.district import District
from solver.model.keys import Key
from solver.model.rules import Rules
from solver.model.scenario import Scenario
from solver.runtime.progress import Progress
from solver.runtime.scratch import scratch_folder
from solver.scenarios.imports import import_plan
from solver.scenarios.new_sheet_details import with_sheet_details_of
from solver.students.known_homes import with_homes_of
from solver.students.locating import locate_on_streets, with_streets_from
from solver.students.lost_needs import lost_need_warnings

TODAY = "Today"
"""The name of the scenario that holds the routes as they were loaded."""


def todays_scenario(
    routes: RouteTables,
    district: District,
    rules: Rules,
    extract: Source | None,
    earlier: Scenario | None = None,
    progress: Progress | None = None,
) -> Scenario:
    """Return the district as it runs today, timed and checked on the `extract`'s streets.

    The streets come first, because adding them to a plan would move the stops that are unsafe. A
    home that is not located does not keep the routes from opening, but must be settled before
    they are improved. If these are newer files for an `earlier` scenario, its rules, streets and
    what the planner knows about their safety carry over.
    """
    progress = progress or Progress()
    if earlier:
        district, rules = _with_knowledge_of(district, earlier.district), earlier.next_settings[0]
    if extract:
        district = _with_streets(district, extract, progress)
    unlocated = district.roster.unlocated if district.roster else ()
    district = _leaving_out(district, tuple(student.key for student in unlocated))
    scenario = import_plan(routes, district, rules, progress=progress)
    return replace(scenario, district=_leaving_out(scenario.district, ()), name=TODAY)


def _with_knowledge_of(district: District, old: District) -> District:
    """Give a district the streets, located homes, hazards and notes of its earlier version."""
    district = replace(
        district.with_streets(old.streets),
        key=old.key,
        accepted_risks=old.accepted_risks,
        road_notes=old.road_notes,
    )
    district = with_sheet_details_of(district, old)
    if district.roster and old.roster:
        district = replace(district, roster=replace(district.roster, hazards=old.roster.hazards))
    district = locate_on_streets(with_homes_of(district, old), district.streets)
    return replace(district, warnings=(*district.warnings, *lost_need_warnings(district, old)))


def _with_streets(district: District, extract: Source, progress: Progress) -> District:
    with scratch_folder() as scratch:
        path = scratch / "extract"
        path.write_bytes(extract.data)
        return with_streets_from(district, path, extract.name, progress)


def _leaving_out(district: District, students: tuple[Key, ...]) -> District:
    if district.roster is None:
        return district
    return replace(district, roster=replace(district.roster, left_out=students))
