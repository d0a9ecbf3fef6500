"""Commands that give a student a ride from one school to another, or take it away."""

from dataclasses import dataclass, replace
from itertools import pairwise

from solver.commands.command import Change, Command, Context
from solver.commands.following import with_riders
from solver.commands.lookup import roster_of, school_with_key, student_with_key
from solver.commands.student_days import checked_weekdays
from solver.commands.typed_times import typed_time
from solver.model.days import EVERY_WEEKDAY, WEEKDAY_NAMES, Day
from solver.model.district import District, School
from solver.model.errors import InputError
from solver.model.keys import Key
from solver.model.scenario import Scenario
from solver.model.sessions import make_shuttle, with_entries, with_shuttle_ride
from solver.model.student import Student


@dataclass(frozen=True)
class AddShuttleRide(Command):
    """Have a student ride from one school to another during the day. A ride back is another."""

    student: Key
    origin: Key
    destination: Key
    let_out: str
    due: str
    """When they leave class, and when they must be at the other school, such as "11:30 AM"."""
    days: str = EVERY_WEEKDAY

    def apply(self, before: Scenario, context: Context) -> Change:
        """Add the ride. It joins the shuttle with the same schools and times, if there is one."""
        district = before.district
        student = student_with_key(self.student, district)
        origin, destination = (
            district.real_school(school_with_key(key, district).id)
            for key in (self.origin, self.destination)
        )
        if not checked_weekdays(self.days):
            raise InputError("Choose the days on which the student rides this shuttle.")
        let_out = typed_time(self.let_out, "time that the student is let out", is_dismissal=True)
        due = typed_time(self.due, "time that the student is due", is_dismissal=True)
        shuttle = make_shuttle(origin, destination, let_out, due)
        if shuttle.id not in district.school_places:
            district = with_entries(district, shuttle)
        changed = with_shuttle_ride(student, shuttle, self.days)
        title = f"Add {student.title}'s shuttle from {origin.name} to {destination.name}"
        return Change(_with_student(before, district, changed, context), title, (student.key,))


@dataclass(frozen=True)
class RemoveShuttleRide(Command):
    """Take a student off a shuttle."""

    student: Key
    shuttle: Key

    def apply(self, before: Scenario, context: Context) -> Change:
        """Remove the ride, and the shuttle too if nobody else takes it."""
        student = student_with_key(self.student, before.district)
        shuttle = school_with_key(self.shuttle, before.district)
        if all(ride.school != shuttle.id for ride in student.shuttle_rides):
            raise InputError(f"{student.title} no longer rides that shuttle.")
        needs = tuple(need for need in student.needs if need.school != shuttle.id)
        if not needs:
            raise InputError(f"{student.title} would have no rides. Remove the student instead.")
        after = _with_student(before, before.district, replace(student, needs=needs), context)
        return Change(after, f"Take {student.title} off a shuttle", (student.key,))


def _with_student(
    before: Scenario, district: District, student: Student, context: Context
) -> Scenario:
    """Store a student whose shuttles changed, and point out a day that ends at another school."""
    days_by_text: dict[str, str] = {}
    for letter in EVERY_WEEKDAY:
        if not (shuttles := _shuttles_on(letter, student, district)):
            continue
        ends = {
            "starts the day at": shuttles[0].main_school,
            "ends the day at": shuttles[-1].shuttle_to,
        }
        for verb, school_id in ends.items():
            if school_id != student.school:
                text = f"{student.title} {verb} {district.school(school_id).name}"
                days_by_text[text] = days_by_text.get(text, "") + letter
    context.cautions += [
        f"{text} on {Day(days).title}, and uses that school's buses. To change that, add a shuttle "
        "ride the other way."
        for text, days in days_by_text.items()
    ]
    roster = roster_of(district).with_students(student)
    return with_riders(before, replace(district, roster=roster), context)


def _shuttles_on(letter: str, student: Student, district: District) -> list[School]:
    """List a student's shuttles on a weekday in order. Raise `InputError` if they don't connect."""
    rides = (ride for ride in student.shuttle_rides if letter in ride.days)
    shuttles = (district.school(ride.school).on(Day(letter)) for ride in rides)
    running = [shuttle for shuttle in shuttles if not shuttle.is_closed]
    running.sort(key=lambda shuttle: shuttle.end_time or 0)
    for first, second in pairwise(running):
        if first.shuttle_to != second.main_school or (first.due_time or 0) > (second.end_time or 0):
            raise InputError(
                f"On {WEEKDAY_NAMES[letter]}, {student.title} would not be at "
                f"{district.school(second.main_school).name} when a shuttle leaves it. Each "
                "shuttle must leave from where the one before it ends, and after it is due."
            )
    return running
