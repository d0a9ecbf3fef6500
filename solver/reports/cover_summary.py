"""Say in words what a cover changes, for the command line, the dashboard and the papers alike."""

from calendar import FRIDAY
from collections.abc import Iterator, Sequence
from datetime import date
from itertools import pairwise

from solver.cover.changes import CoveredDay, CoveredRide
from solver.evaluation.display import Display
from solver.model.days import EVERY_WEEKDAY, Day
from solver.model.district import District
from solver.model.wording import counted, delay_text, listed, minutes_text

LATENESS = (
    "Lateness is how long after a school's latest allowed arrival the bus gets there, to drop "
    "students off or to pick them up."
)
TRIP_HEADINGS = ("Bus", "Starts", "Trip", "Takes on", "At school", "Late by")


def buses_text(numbers: list[str]) -> str:
    """Write bus numbers as "bus 4" or "buses 4 and 7"."""
    return f"{'bus' if len(numbers) == 1 else 'buses'} {listed(numbers, len(numbers))}"


def out_text(numbers: list[str]) -> str:
    """Write "Bus 4 is out" or "Buses 4 and 7 are out"."""
    return f"{_capitalized(buses_text(numbers))} {'is' if len(numbers) == 1 else 'are'} out"


def dates_on(day: Day, dates: Sequence[date]) -> list[date]:
    """List the dates that fall on the weekdays of a kind of day."""
    weekdays = {EVERY_WEEKDAY.index(letter) for letter in day.weekdays}
    return [each for each in dates if each.weekday() in weekdays]


def dates_text(dates: Sequence[date]) -> str:
    """Name some dates, as in "Mon, Sep 14", or the ends of a run of school days."""
    names = [f"{day:%a, %b} {day.day}" for day in dates]
    has_gap = any(
        (later - day).days > (3 if day.weekday() == FRIDAY else 1) for day, later in pairwise(dates)
    )
    return "; ".join(names) if has_gap or len(names) == 1 else f"{names[0]} through {names[-1]}"


def cover_sentences(day: CoveredDay, district: District) -> list[str]:
    """Say who helps on one kind of day, and what that costs in lateness and long rides."""
    others = [number for number in day.helpers if number not in day.spares]
    helpers = [f"spare {buses_text(day.spares)}"] if day.spares else []
    helpers += [buses_text(others)] if others else []
    sentences = [f"Every student is carried, by {' and '.join(helpers)}."]
    if day.worst_late_seconds:
        average = delay_text(day.child_late_seconds / day.late_rides)
        sentences.append(
            f"The worst lateness at a school is {delay_text(day.worst_late_seconds)}. "
            f"{counted(day.late_rides, 'student ride is', 'student rides are')} late, by {average} "
            "on average."
        )
    else:
        sentences.append("The cover makes no student late.")
    if day.long_rides:
        sentences.append(
            f"{counted(day.long_rides, 'student ride goes', 'student rides go')} over the ride "
            f"limit. The longest takes {delay_text(day.longest_ride_seconds)}."
        )
    sentences += _cautions(day, district)
    sentences += (aide_sentence(day, number) for number in day.borrowers_of_aides)
    leaving = (ride for ride in day.rides if ride.has_other_bus and ride.now.bus.period == "pm")
    school_ids = dict.fromkeys(district.school(ride.now.stop[0]).real_id for ride in leaving)
    if schools := [district.school(school_id).name for school_id in school_ids]:
        sentences.append(
            f"Tell {listed(schools, len(schools))} which students leave on another bus. The call "
            "list names them."
        )
    return sentences


def _cautions(day: CoveredDay, district: District) -> Iterator[str]:
    """Warn of a long ride for a student with a limit of their own, and of a missed next bus."""
    for ride in day.rides:
        stop = district.stop(*ride.now.stop)
        if ride.is_long and stop.max_ride_minutes:
            yield (
                f"Check with the family: stop {stop.id_and_public_name} has a ride limit of its "
                f"own, {minutes_text(stop.max_ride_minutes)}, and its ride on bus "
                f"{ride.now.bus.id} takes {delay_text(ride.now.seconds)}."
            )
    for late, onward in day.missed_connections:
        students = counted(len(set(late.visit.riders) & set(onward.visit.riders)), "student")
        school = district.school(district.school(onward.stop[0]).real_id)
        yield (
            f"Hold bus {onward.bus.id} at {school.name} for {students} on bus {late.bus.id}, "
            f"which gets there {delay_text(late.gets_off - onward.leaves_school)} after it is due "
            "to leave."
        )


def aide_sentence(day: CoveredDay, borrower: str) -> str:
    """Say whose aide rides on a bus that usually has none."""
    return f"The aide of bus {day.lenders_of_aides[borrower]} rides on bus {borrower} all day."


def changed_trips(day: CoveredDay) -> list[list[CoveredRide]]:
    """Group the rides of each trip that takes on students or runs later, in clock order."""
    trips: dict[tuple[str, str, str], list[CoveredRide]] = {}
    for ride in day.rides:
        trips.setdefault((ride.now.bus.period, ride.now.bus.id, ride.now.trip.id), []).append(ride)
    changed = (rides for rides in trips.values() if any(ride.is_changed for ride in rides))
    return sorted(changed, key=lambda rides: rides[0].now.trip.start)


def trip_rows(day: CoveredDay, district: District, display: Display) -> list[list[str]]:
    """Make a row under `TRIP_HEADINGS` for each trip that changes."""
    rows = []
    for rides in changed_trips(day):
        bus, trip, _ = rides[0].now
        late_seconds = max(ride.late_seconds for ride in rides)
        rows.append(
            [
                bus.id,
                display.time(trip.start),
                trip_title(rides, district),
                taken_on_text(rides),
                display.time(trip.arrive),
                delay_text(late_seconds) if late_seconds else "",
            ]
        )
    return rows


def trip_title(rides: list[CoveredRide], district: District) -> str:
    """Name the trip of these rides, as in "To Lincoln" or "From Lincoln"."""
    bus, trip, _ = rides[0].now
    return f"{'To' if bus.period == 'am' else 'From'} {trip.title(district)}"


def taken_on_text(rides: list[CoveredRide]) -> str:
    """Say what a trip takes on, as in "12 students at 5 stops of bus 4", or return ""."""
    added = [ride for ride in rides if ride.has_other_bus]
    if not added:
        return ""
    students = counted(sum(ride.now.visit.students for ride in added), "student")
    stops = counted(len({ride.now.at_stop for ride in added}), "stop")
    usual_buses = list(dict.fromkeys(ride.usual.bus.id for ride in added))
    return f"{students} at {stops} of {buses_text(usual_buses)}"


def _capitalized(text: str) -> str:
    return text[0].upper() + text[1:]
