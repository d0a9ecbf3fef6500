"""Say in a line how one kind of day differs from the usual one."""

from collections import defaultdict
from collections.abc import Iterator

from dashboard.state.shown_week import ShownWeek
from solver.evaluation.day_differences import fewest_changing_bus, moved_bells
from solver.model.days import Day
from solver.model.district import District, School
from solver.model.keys import Key
from solver.model.plan import Plan
from solver.model.wording import counted, listed

MOST_NAMED = 2
PLURAL_VERBS = {"starts": "start", "ends": "end", "is": "are"}


def day_note(week: ShownWeek, day: Day) -> str:
    """Say how a day's bells, riders and buses differ from the usual day's."""
    usual_day, *other_days = week.days
    if day == usual_day:
        return f"The usual day. The plan has {counted(len(other_days), 'other kind')} of day."
    usual, other = week.by_day[usual_day], week.by_day[day]
    sentences = list(bell_sentences(usual.district, other.district)) or ["The bells are the same."]
    if not other.plan.buses:
        return " ".join([*sentences, "No bus runs on this day."])
    if moved_count := students_on_another_bus(usual.plan, other.plan):
        sentences.append(f"{counted(moved_count, 'student has', 'students have')} another bus.")
    else:
        sentences.append("Nobody has another bus.")
    return f"Compared with {usual_day.short_title}: {' '.join(sentences)}"


def students_on_another_bus(usual: Plan, other: Plan) -> int:
    """Count the students who ride the same way on both days, but not on the same bus.

    Without a roster, it is the fewest that the head counts at each stop allow.
    """
    if usual_buses := _buses_by_student(usual):
        return len(
            {
                key
                for (key, period), buses in _buses_by_student(other).items()
                if (key, period) in usual_buses and not buses <= usual_buses[key, period]
            }
        )
    return fewest_changing_bus(usual, other)


def _buses_by_student(plan: Plan) -> dict[tuple[Key, str], set[str]]:
    """Map each (student key, period) to their buses. A shuttle can make that more than one."""
    buses = defaultdict[tuple[Key, str], set[str]](set)
    for bus, trip in plan.trips():
        for visit in trip.visits:
            for key in visit.riders:
                buses[key, bus.period].add(bus.id)
    return dict(buses)


def bell_sentences(usual: District, other: District) -> Iterator[str]:
    """Yield a sentence for each way in which bells differ, such as "Adams ends 2 h earlier."."""
    changes = defaultdict[tuple[str, str], dict[School, float]](dict)
    for usual_school, school in zip(usual.schools, other.schools, strict=True):
        for verb, state, seconds in _bell_changes(usual_school, school):
            changes[verb, state][school] = seconds
    school_count = len(usual.real_schools)
    for (verb, state), seconds_by_school in changes.items():
        ids = {school.id for school in seconds_by_school}
        # A session goes without saying where its school changes in the same way.
        schools = [school for school in seconds_by_school if school.main_school not in ids]
        amounts = sorted(seconds_by_school[school] for school in schools)
        amount = " to ".join(dict.fromkeys(map(_duration, (amounts[0], amounts[-1]))))
        if school_count > 1 and school_count == sum(not school.main_school for school in schools):
            subject = f"Every school {verb}"
        else:
            names = listed([school.name for school in schools], MOST_NAMED)
            subject = f"{names} {verb if len(schools) == 1 else PLURAL_VERBS[verb]}"
        yield " ".join(filter(None, [subject, amount, state])) + "."


def _bell_changes(usual: School, other: School) -> Iterator[tuple[str, str, float]]:
    """Yield each change to a school's bells, such as ("ends", "earlier", 7200 seconds)."""
    if usual.is_closed != other.is_closed:
        states = ("open", "closed")
        if other.main_school:
            states = ("running", "not running") if other.shuttle_to else ("held", "not held")
        yield "is", states[other.is_closed], 0
        return
    for verb, way, seconds in moved_bells(usual, other):
        yield f"{verb}s", way, seconds


def _duration(seconds: float) -> str:
    """Write a length of time as in "1 h 30 min", or return "" for none."""
    hours, minutes = divmod(round(seconds / 60), 60)
    return " ".join(f"{count} {unit}" for count, unit in ((hours, "h"), (minutes, "min")) if count)
