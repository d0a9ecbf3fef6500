"""Give a district new files. They replace what the old files said, and not what the planner set.

Each value has three versions: `filed` is what the old files said, `current` includes the planner's
edits, and `loaded` is what the new files say. If only the planner or only the files have changed a
value, that change wins. If both have, the planner is asked.
"""

from collections.abc import Collection, Iterable
from dataclasses import replace

from solver.model.district import District, School
from solver.model.home_stops import with_roster
from solver.model.questions import Ask
from solver.model.roster import Roster
from solver.model.sessions import with_sessions_settled
from solver.model.student import Student
from solver.scenarios.fields import BELL_FIELDS, FLEET_FIELDS, SCHOOL_FIELDS
from solver.scenarios.merging import UNSTATED, merge_record
from solver.scenarios.new_bells import (
    ask_to_keep_other_days,
    merge_bells,
    with_other_days_of,
    with_special_days_for_new_schools,
)
from solver.scenarios.new_sheet_details import merge_sheet_details
from solver.scenarios.new_stops import merge_stops
from solver.scenarios.new_students import merge_students
from solver.students.known_homes import with_known_homes


def district_as_filed(district: District) -> District:
    """Return the district as its files gave it, without anything computed or edited since."""
    if district.as_loaded:
        return district.as_loaded
    district = district.whole_week
    roster = Roster(district.roster.students) if district.roster else None
    stops = () if roster else district.stops
    return replace(district, stops=stops, roster=roster, streets=None, warnings=())


def with_new_data(
    current: District, loaded: District, ask: Ask, *, is_whole: bool = False
) -> District:
    """Merge newly `loaded` files into the `current` district, keeping the planner's edits.

    `ask` settles each conflict. With `is_whole`, the files are known to list everyone, and not only
    the newcomers. If the result has a roster, its stops are still to be placed.
    """
    merged = _with_new_records(current, loaded, ask, is_whole=is_whole)
    return merge_sheet_details(merged, current, ask)


def _with_new_records(current: District, loaded: District, ask: Ask, *, is_whole: bool) -> District:
    """Merge the new files' schools, fleet, and students or stops into the `current` district."""
    current, loaded = current.whole_week, loaded.whole_week
    district = replace(
        loaded,
        name=current.name,
        key=current.key,
        route_days=current.route_days,
        streets=current.streets,
        idle_closures=current.idle_closures,
        accepted_risks=current.accepted_risks,
        road_notes=current.road_notes,
    ).with_streets(current.streets)
    if current.geographic != loaded.geographic:
        return district
    if current.planned_weekdays != loaded.planned_weekdays:
        ask = _without_old_days(ask)
    filed = district_as_filed(current)
    if ask_to_keep_other_days(loaded.schools, filed.schools, ask, is_whole=is_whole):
        schools = tuple(
            with_other_days_of(filed.school(school.id), school)
            if school.id in filed.school_places and not school.main_school
            else school
            for school in loaded.schools
        )
        district, loaded = replace(district, schools=schools), replace(loaded, schools=schools)
    district = _merge_schools(district, current, filed, ask)
    district = _merge_fleet(district, current, filed, ask)
    newly_filed = district_as_filed(loaded)
    if loaded.roster and current.roster and filed.roster:
        roster = _adopting_stops(current.roster, loaded.roster)
        students = merge_students(loaded.roster, roster, filed.roster, ask, is_whole=is_whole)
        roster = _merged_roster(students.merged, loaded.roster, roster)
        district = with_roster(district, roster)
        newly_filed = replace(newly_filed, roster=Roster(tuple(students.filed)))
        only_adds = students.only_adds
        needed_schools = _schools_used_by(students.merged)
    elif not (loaded.roster or current.roster):
        stops = merge_stops(loaded.stops, current.stops, filed.stops, ask)
        district = replace(district, stops=tuple(stops.merged))
        newly_filed = replace(newly_filed, stops=tuple(stops.filed))
        only_adds = stops.only_adds
        needed_schools = {stop.school for stop in stops.merged}
    else:  # A roster cannot be merged with a list of stops, so the new files replace the old.
        return replace(district, as_loaded=newly_filed)
    if only_adds:
        needed_schools = set(current.school_places)
        district = replace(district, yard=district.yard or current.yard)
    newly_filed = _restore_schools(newly_filed, filed, needed_schools)
    needed_schools |= _planners_sessions(current, filed, district)
    district = replace(_restore_schools(district, current, needed_schools), as_loaded=newly_filed)
    # Only a session or a shuttle that the new files do not give follows its school's new bells.
    unfiled = (
        school
        for school in current.schools
        if not school.main_school or school.id not in loaded.school_places
    )
    return with_sessions_settled(district, replace(current, schools=tuple(unfiled))).recounted()


def _adopting_stops(current: Roster, loaded: Roster) -> Roster:
    """Let a roster take the district's own stops from new files, if none has given them before."""
    if loaded.has_own_stops and not any(student.listed_stops for student in current.students):
        return replace(current, has_own_stops=True)
    return current


def _schools_used_by(students: Iterable[Student]) -> set[str]:
    """Return the ids of these students' schools, sessions and shuttles."""
    return {
        school
        for student in students
        for school in (student.school, student.session, *(need.school for need in student.needs))
    }


def _planners_sessions(current: District, filed: District, merged: District) -> set[str]:
    """Return the ids of the sessions that the planner added. They stay, even if empty."""
    return {
        entry.id
        for entry in current.schools
        if entry.id not in filed.school_places
        and entry.main_school in merged.school_places
        and not entry.shuttle_to
    }


def _without_old_days(ask: Ask) -> Ask:
    """Return `ask` for a change of which weekdays are planned, when no column of days is lost."""
    keys = [f"{UNSTATED} {name}" for name in ("week", "days", "shuttles")]
    return lambda question: "clear" if question.key in keys else ask(question)


def _restore_schools(
    district: District, earlier: District, needed_ids: Collection[str]
) -> District:
    """Add back each needed school that only the `earlier` district has, in the earlier order."""
    entries = [school for school in earlier.schools if school.id in needed_ids]
    needed_ids = {name for entry in entries for name in (entry.id, entry.real_id, entry.shuttle_to)}
    absent = [
        school
        for school in earlier.schools
        if school.id in needed_ids and school.id not in district.school_places
    ]
    if not absent:
        return district
    last = len(earlier.schools)
    schools = sorted(
        [*district.schools, *absent], key=lambda school: earlier.school_places.get(school.id, last)
    )
    return replace(district, schools=tuple(schools))


def _merge_schools(district: District, current: District, filed: District, ask: Ask) -> District:
    """Return the newly loaded `district` with the planner's edits applied to its schools.

    The edits are where `current` differs from the old files (`filed`), and `ask` settles conflicts.
    If the new files do not say which schools share trips, the current choice is kept, with a
    warning.
    """

    def merge_school(school: School) -> School:
        """Return a school from the new files, with any edits that the planner had made to it."""
        if school.id not in current.school_places:
            return school
        edited, key = current.school(school.id), school.key
        as_filed = filed.school(school.id) if school.id in filed.school_places else edited
        school = merge_bells(as_filed, edited, school, ask)
        # A session takes everything else from its school.
        fields = (
            []
            if school.main_school
            else [field for field in SCHOOL_FIELDS if field not in BELL_FIELDS]
        )
        merged = merge_record(as_filed, edited, school, fields, edited.name, ask)
        # The new files may have given this id to another school, whose key must go with it.
        return replace(merged, key=key or merged.key)

    files_have_groups = any(school.group for school in district.schools)
    schools = with_special_days_for_new_schools(
        list(map(merge_school, district.schools)), current.school_places, district.schools, ask
    )
    district = replace(district, schools=schools)
    current_groups = {
        school.id: school.group for school in current.schools if school.id in district.school_places
    }
    if any(current_groups.values()) and not files_have_groups:
        warning = (
            "The new files do not say which schools share trips, so the existing groups were kept."
        )
        return replace(district.with_groups(current_groups), warnings=(*district.warnings, warning))
    return district


def _merge_fleet(district: District, current: District, filed: District, ask: Ask) -> District:
    """Return the newly loaded `district` with the planner's edits applied to its fleet and yards.

    The edits are where `current` differs from the old files (`filed`), and `ask` settles conflicts.
    If the new files list no buses, the current fleet is kept, with a warning.
    """
    if district.fleet:
        return merge_record(filed, current, district, FLEET_FIELDS, current.name, ask)
    if not current.fleet:
        return district
    yards = {yard.name: yard for yard in (*current.yards, *district.yards)}
    warning = "The new files list no buses, so the existing fleet was kept."
    return replace(
        district,
        fleet=current.fleet,
        yards=tuple(yards.values()),
        warnings=(*district.warnings, warning),
    )


def _merged_roster(students: list[Student], loaded: Roster, current: Roster) -> Roster:
    """Return the `current` roster with these students, merged from a newly `loaded` roster.

    It also decides who is left out of the plan because their address was not found on the map. A
    student stays left out only while they have that same address.
    """
    if loaded.left_out:  # The new files were read with the choice to skip anyone not located.
        left_out = [student.key for student in students if not student.is_located]
    else:
        addresses = {student.key: student.addresses for student in students}
        left_out = [
            key
            for key in current.left_out
            if key in current.by_key and addresses.get(key) == current.by_key[key].addresses
        ]
    return replace(
        current,
        students=with_known_homes(students, current.students),
        left_out=tuple(left_out),
        changes=(),
    )
