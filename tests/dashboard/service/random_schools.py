"""What must hold of each school's page, whatever the stateful test has issued or covered."""

import re
from collections import Counter

from dashboard.access import Person, Role
from dashboard.school_view import school_view
from dashboard.service import Service
from solver.model.days import EVERY_WEEKDAY, Day


def check_school_pages(workspace, district_id):
    """Assert that each school has the buses that its children are on, and no other child."""
    service = Service(workspace)
    running = service.on(district_id)
    for school in service.load(running).district.real_schools if running else ():
        staff = Person("Pat", Role.SCHOOL_STAFF, district_id, (school.key,))
        view = school_view(workspace.for_person(staff))
        if view.has_day:
            shown = service.on(district_id, view.date)
            day = Day(EVERY_WEEKDAY[view.date.weekday()], view.special_day)
            check_page(view, service.load(shown.cover or shown), school.id, day)


def check_page(view, scenario, school_id, day):
    district = scenario.district
    students, rides, departures = district.students_by_key, Counter(), Counter()
    for bus, trip in scenario.plan.only(day).trips():
        for visit in trip.visits:
            entry = district.school(trip.stop_of(visit)[0])
            for student in (students[key] for key in visit.riders):
                if school_id in (student.school, entry.real_id, entry.shuttle_to):
                    rides[student.title, f"Bus {bus.id}"] += 1
                if bus.period == "pm" and entry.real_id == school_id:
                    departures[student.title, f"Bus {bus.id}"] += 1
    lines = ((card.name, ride.bus) for card in view.students for ride in card.rides)
    assert counted_rides(lines) == rides
    rows = ((row[0], bus["title"]) for bus in view.dismissal["buses"] for row in bus["rows"])
    assert counted_rides(rows) == departures
    known = {each.title for each in students.values() if each.school == school_id}
    known |= {name for name, _ in rides}
    text = repr(view)
    for student in students.values():
        if student.title not in known and not student.shuttle_rides:
            assert not re.search(rf"{re.escape(student.title)}\b", text)


def counted_rides(pairs):
    """Count each name's rides on each bus, without any id or date that follows the name."""
    return Counter((name.partition(" (")[0], bus) for name, bus in pairs if bus.startswith("Bus "))
