"""Put a way to carry new riders into words: which bus and when, and who else is affected."""

from collections.abc import Sequence
from dataclasses import replace

from solver.evaluation.changes import SAME_TIME_SECONDS
from solver.evaluation.delays import share_text
from solver.evaluation.reliability import trip_reliabilities
from solver.model.district import PERIOD_NAMES
from solver.model.plan import Plan, Visit
from solver.model.wording import counted, listed
from solver.scenarios.moves import Mover, find_trip
from solver.scenarios.ride_options import Way

MOST_NAMED = 3


def way_title(mover: Mover, way: Way) -> str:
    """Name a way, with how often its least reliable trip would be on time."""
    bus, _ = find_trip(Plan(tuple(way.buses)), way.trip)
    if way.score.extra_buses:
        name = "An extra bus, which the fleet does not have"
    elif all(other.id != bus.id for other in mover.plan.week_buses):
        name = f"An added bus, number {bus.id}"
    elif len(bus.trips) == 1 and not mover.bus_of(bus).trips:
        name = f"Bus {bus.id}, which has no {PERIOD_NAMES[bus.period]} trips now"
    elif all(trip.id != way.trip for trip in mover.bus_of(bus).trips):
        name = f"A new trip on bus {bus.id}"
    else:
        name = f"Bus {bus.id}, trip {way.trip}"
    trips = trip_reliabilities(mover.scenario.district, mover.scenario.rules, way.buses)
    worst = share_text(min(trip.share for trip in trips))
    caveat = ", not within the rules" if way.score.broken else ""
    return f"{name} ({worst} on time{caveat})"


def way_consequences(mover: Mover, way: Way, newcomers: Visit) -> str:
    """Say whose bus or time a way changes, apart from the `newcomers`."""
    sentences = []
    if way.switching:
        bus, _ = find_trip(Plan(tuple(way.buses)), way.switching_to)
        students = counted(sum(visit.students for visit in way.switching), "student")
        names = _names(mover, way.switching, newcomers)
        sentences.append(f"Moves {students} to bus {bus.id}, trip {way.switching_to}: {names}.")
    if way.score.disturbed:
        shifts = _noticed_shifts(mover, way)
        minutes = counted(round(max(seconds for _, seconds in shifts) / 60), "minute")
        names = _names(mover, [visit for visit, _ in shifts], newcomers)
        students = counted(way.score.disturbed, "student")
        sentences.append(f"Changes the time of {students}, by up to {minutes}: {names}.")
    if not sentences:
        sentences.append("Nobody else needs a new notice.")
    if way.score.extra_buses:
        sentences.append("You would have to find a bus and a driver.")
    if way.score.added_aides:
        sentences.append("The bus would need an aide.")
    return " ".join(sentences)


def _noticed_shifts(mover: Mover, way: Way) -> list[tuple[Visit, float]]:
    """List the visits that the way's score counts as disturbed, with how far each moves."""
    shifts = []
    for bus, trip in Plan(tuple(way.buses)).trips():
        times = mover.promises.get((bus.period, trip.id), {})
        for visit in trip.visits:
            if promise := times.get(trip.stop_of(visit)):
                seconds = abs(promise.shift_to(trip.arrival_at(visit)))
                if seconds > SAME_TIME_SECONDS:
                    shifts.append((replace(visit, school=trip.stop_of(visit)[0]), seconds))
    return shifts


def _names(mover: Mover, visits: Sequence[Visit], newcomers: Visit) -> str:
    """Name the first few of these visits' students, or their stops if there is no roster."""
    district = mover.scenario.district
    if not district.roster:
        stop_names = (district.stop(visit.school, visit.stop).name for visit in visits)
        return listed(list(dict.fromkeys(stop_names)), MOST_NAMED)
    keys = (key for visit in visits for key in visit.riders if key not in newcomers.riders)
    return listed([district.students_by_key[key].title for key in keys], MOST_NAMED)
