"""Give a district new files. They replace what the old files said, and not what the planner set.

Each value is known three times: as the old files had it, as it stands, and as the new files have
it. If only one side has changed it, that side wins. If both have, the planner is asked.
"""

from collections.abc import Collection
from dataclasses import replace

from solver.model.district import District, School
from solver.model.home_stops import with_roster
from solver.model.questions import Ask
from solver.model.roster import Roster, Student
from solver.scenarios.fields import FLEET_FIELDS, SCHOOL_FIELDS
from solver.scenarios.merging import merged_record
from solver.scenarios.new_stops import merge_stops
from solver.scenarios.new_students import merge_students
from solver.students.known_homes import with_known_homes


def file_layer(district: District) -> District:
    """What the district's files said, without anything that was worked out or added since."""
    if district.as_loaded:
        return district.as_loaded
    roster = district.roster and Roster(district.roster.students)
    stops = () if roster else district.stops
    return replace(district, stops=stops, roster=roster, streets=None, warnings=())


def with_new_data(
    current: District, loaded: District, ask: Ask, *, is_whole: bool = False
) -> District:
    """Merge newly `loaded` files into a district. A roster's stops are still to be placed.

    With `is_whole`, the files are known to list everyone, and not only the newcomers.
    """
    district = replace(
        loaded,
        name=current.name,
        key=current.key,
        streets=current.streets,
        idle_closures=current.idle_closures,
    ).with_streets(current.streets)
    if current.geographic != loaded.geographic:
        return district
    filed = file_layer(current)
    district = _with_fleet(_with_schools(district, current, filed, ask), current, filed, ask)
    layer = file_layer(loaded)
    if loaded.roster and current.roster and filed.roster:
        students = merge_students(
            loaded.roster, current.roster, filed.roster, ask, is_whole=is_whole
        )
        district = with_roster(district, _roster_of(students.merged, loaded.roster, current.roster))
        layer = replace(layer, roster=Roster(tuple(students.filed)))
        only_adds, needed = students.only_adds, {student.school for student in students.merged}
    elif not (loaded.roster or current.roster):
        stops = merge_stops(loaded.stops, current.stops, filed.stops, ask)
        district = replace(district, stops=tuple(stops.merged))
        layer = replace(layer, stops=tuple(stops.filed))
        only_adds, needed = stops.only_adds, {stop.school for stop in stops.merged}
    else:
        return replace(district, as_loaded=layer)
    if only_adds:
        needed = set(current.school_places)
        district = replace(district, yard=district.yard or current.yard)
    layer = _with_absent_schools(layer, filed, needed)
    return replace(_with_absent_schools(district, current, needed), as_loaded=layer)


def _with_absent_schools(
    district: District, earlier: District, needed: Collection[str]
) -> District:
    """The district with each `needed` school that only the `earlier` one has, in its old order."""
    absent = [s for s in earlier.schools if s.id in needed and s.id not in district.school_places]
    if not absent:
        return district
    last = len(earlier.schools)
    schools = sorted(
        [*district.schools, *absent], key=lambda school: earlier.school_places.get(school.id, last)
    )
    return replace(district, schools=tuple(schools))


def _with_schools(district: District, current: District, filed: District, ask: Ask) -> District:
    def merged(school: School) -> School:
        if school.id not in current.school_places:
            return school
        ours = current.school(school.id)
        old = filed.school(school.id) if school.id in filed.school_places else ours
        return merged_record(old, ours, school, SCHOOL_FIELDS, ours.name, ask)

    has_groups = any(school.group for school in district.schools)
    district = replace(district, schools=tuple(map(merged, district.schools)))
    words = {s.id: s.group for s in current.schools if s.id in district.school_places}
    if any(words.values()) and not has_groups:
        note = "The files group no schools, so those that shared trips still do."
        return replace(district.with_groups(words), warnings=(*district.warnings, note))
    return district


def _with_fleet(district: District, current: District, filed: District, ask: Ask) -> District:
    if district.fleet:
        return merged_record(filed, current, district, FLEET_FIELDS, current.name, ask)
    if not current.fleet:
        return district
    yards = {yard.name: yard for yard in (*current.yards, *district.yards)}
    note = "The files list no buses, so the fleet is as it was."
    return replace(
        district,
        fleet=current.fleet,
        yards=tuple(yards.values()),
        warnings=(*district.warnings, note),
    )


def _roster_of(students: list[Student], loaded: Roster, current: Roster) -> Roster:
    """A student stays left out only while their address is the one that could not be located."""
    addresses = {student.key: student.addresses for student in students}
    left_out = [
        key
        for key in current.left_out
        if key in current.by_key and addresses.get(key) == current.by_key[key].addresses
    ]
    if loaded.left_out:  # the files were read with the wish to go on without any who are unsure
        left_out = [student.key for student in students if not student.is_located]
    return replace(
        current,
        students=with_known_homes(students, current.students),
        left_out=tuple(left_out),
        changes=(),
    )
