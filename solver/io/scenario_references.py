"""Find where a scenario from a file names something that it lacks, or has something twice.

A plan that only breaks rules is not refused here. The check reports that.
"""

import hashlib
from collections import Counter
from collections.abc import Hashable, Iterable, Iterator

from solver.io.reading.values import quoted
from solver.model.district import District, Streets
from solver.model.plan import Plan
from solver.model.roster import Roster
from solver.model.scenario import Scenario
from solver.model.search import STAGE_LABELS


def broken_references(scenario: Scenario) -> Iterator[str]:
    """Yield a sentence for each broken reference. Stop at the first, which later tests rely on."""
    district = scenario.district
    yield from _district_problems(district)
    if filed := district.as_loaded:
        if filed.as_loaded or filed.geographic != district.geographic:
            yield "Its copy of the district's files is not of this district."
        for problem in _district_problems(filed):
            yield f"In its copy of the district's files: {problem}"
    sources = ["estimate"] if district.geographic else ["plane"]
    if scenario.travel_source not in ([*sources, "streets"] if district.streets else sources):
        yield f"Its travel times cannot come from {quoted(scenario.travel_source)}."
    yield from _unknown_schools(district, scenario.bell_shifts, "A change of bell times")
    yield from _repeated((stage.name for stage in scenario.stages), "Two stages have one name.")
    for stage in scenario.stages:
        if stage.name not in STAGE_LABELS:
            yield f"Bellroute has no stage called {quoted(stage.name)}."
        days = stage.plan, *stage.plan.other_days
        if not any(plan.buses for plan in days):
            yield "Its plan has no buses."
        if any(plan.other_days for plan in stage.plan.other_days):
            yield "A day of its plan holds other days."
        yield from _repeated((plan.day for plan in days), "Its plan has one day twice.")
        for plan in days:
            yield from _plan_problems(district, plan)


def _district_problems(district: District) -> Iterator[str]:
    schools, stops = district.schools, district.stops
    if not schools:
        yield "It has no schools."
    yield from _repeated((school.id for school in schools), "Two schools have one id.")
    yield from _repeated(
        ((stop.school, stop.id) for stop in stops), "Two stops of one school have one id."
    )
    yield from _repeated((school.key for school in schools), "Two schools have one key.")
    yield from _repeated((stop.key for stop in stops), "Two stops have one key.")
    yield from _repeated((yard.name for yard in district.yards), "Two yards have one name.")
    numbers = (number for bus_type in district.fleet for number in bus_type.numbers)
    yield from _repeated(numbers, "Two of the district's buses have one number.")
    for school in schools:
        others = [other for other in (school.main_school, school.shuttle_to) if other]
        yield from _unknown_schools(district, others, f"School {quoted(school.id)}")
        if any(district.school(other).main_school for other in others):
            yield f"School {quoted(school.id)} belongs to a session or a shuttle, not to a school."
    for stop in stops:
        yield from _unknown_schools(district, [stop.school], f"Stop {quoted(stop.id)}")
    for group in district.formed_groups or ():
        yield from _unknown_schools(district, group, "A group of schools")
    if district.streets:
        yield from _street_problems(district.streets, district.geographic)
    if district.roster:
        yield from _roster_problems(district, district.roster)


def _street_problems(streets: Streets, is_geographic: bool) -> Iterator[str]:
    """Test a street map against its hash, by which caches and the workspace tell maps apart."""
    import osmium

    if not is_geographic:
        yield "It has a street map, but no latitudes and longitudes."
    if hashlib.sha256(streets.data).hexdigest() != streets.digest:
        yield "Its street map is damaged."
    try:
        with osmium.io.Reader(osmium.io.FileBuffer(streets.data, "pbf")) as reader:
            osmium.apply(reader, osmium.filter.EmptyTagFilter())
    except (RuntimeError, ValueError, IndexError):
        yield "Its street map is damaged."


def _roster_problems(district: District, roster: Roster) -> Iterator[str]:
    if not all(student.key for student in roster.students):
        yield "A student has no key."
    yield from _repeated((student.key for student in roster.students), "Two students have one key.")
    for student in roster.students:
        others = [student.session]
        others += (school for need in student.needs for school in (need.school, need.place.school))
        schools = student.school, *filter(None, others)
        yield from _unknown_schools(district, schools, f"The student in row {student.row}")
    if roster.placement is None:
        return
    if len(roster.placement.assignments) != len(roster.riders):
        yield "Its list of students' stops does not match its roster."
    for rider, assignment in roster.assigned():
        needs_stop = assignment.stop or assignment.status == "rides"
        if needs_stop and (rider.school, assignment.stop) not in district.stop_places:
            yield f"The student in row {rider.student.row} has a stop that is not in the file."


def _plan_problems(district: District, plan: Plan) -> Iterator[str]:
    """Test the buses of one day."""
    yield from _repeated((trip.key for _, trip in plan.trips()), "Two trips have one key.")
    keys = (bus.key and (bus.period, bus.key) for bus in plan.buses)
    yield from _repeated(keys, "Two buses have one key.")
    for bus in plan.buses:
        if not bus.trips:
            yield f"Bus {quoted(bus.id)} has no trips."
    for _, trip in plan.trips():
        label = f"Trip {quoted(trip.id)}"
        yield from _unknown_schools(district, (trip.school, *trip.schools), label)
        if not trip.visits:
            yield f"{label} has no stops."
        for visit in trip.visits:
            school, stop = trip.stop_of(visit)
            if (school, stop) not in district.stop_places:
                yield f"{label} names the stop {quoted(stop)}, which is not in the file."
            if school not in trip.schools:
                yield f"{label} does not go to the school of its stop {quoted(stop)}."
            if any(key not in district.students_by_key for key in visit.riders):
                yield f"{label} carries a student who is not on the roster."


def _unknown_schools(district: District, school_ids: Iterable[str], label: str) -> Iterator[str]:
    for school_id in school_ids:
        if school_id not in district.school_places:
            yield f"{label} names the school {quoted(school_id)}, which is not in the file."


def _repeated(values: Iterable[Hashable], sentence: str) -> Iterator[str]:
    """Yield the sentence if any value comes twice. An empty one, as of a key not yet given, may."""
    if any(value and count > 1 for value, count in Counter(values).items()):
        yield sentence
