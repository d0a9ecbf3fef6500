"""Make a cover's sheets: a page for the dispatcher, and a sheet for each driver who helps."""

from collections.abc import Iterator, Sequence
from datetime import date
from itertools import groupby, pairwise
from typing import Any

from solver.cover.changes import CoveredDay, CoveredRide
from solver.evaluation.care import care_notes, must_be_met_note, students_at
from solver.evaluation.clock_order import in_order_of_times
from solver.evaluation.directions import legs_of, side_note
from solver.model.days import EVERY_DAY
from solver.model.plan import LEAST_WAIT_SECONDS, Bus, SchoolCall, Trip, in_driving_order
from solver.model.wording import counted, delay_text
from solver.reports.briefing import letterhead
from solver.reports.cover_summary import (
    LATENESS,
    TRIP_HEADINGS,
    aide_sentence,
    buses_text,
    cover_sentences,
    dates_text,
    out_text,
    taken_on_text,
    trip_rows,
    trip_title,
)
from solver.reports.driver_headings import MUST_BE_MET_INSTRUCTION
from solver.reports.driver_steps import distance_text
from solver.reports.report_data import ReportData
from solver.reports.typesetting import typeset

INSTRUCTION = (
    "Shaded stops are new to you. Never leave a stop before the time on this sheet. If you are "
    "early, wait where it is safe. Do not hurry to make up time."
)
ALERT_INSTRUCTION = "A student who is new to you has a medical alert or a note. Ask the office."


def cover_sheets(data: ReportData, days: Sequence[CoveredDay], dates: Sequence[date] = ()) -> bytes:
    """Make one PDF for these days of the cover in `data`. With no `dates`, it leaves a blank."""
    heading = letterhead(data, "drivers") | {
        "alert": "",
        "is_draft": False,
        "status": f"Only for {dates_text(dates)}" if dates else "Only for this date: " + "_" * 16,
        "source": data.street_credit,
    }
    pages = [_DaySheets(data, day).pages() for day in days]
    return typeset("cover", {**heading, "days": pages}, tagged=False)


class _DaySheets:
    """Builds the pages for one kind of day."""

    def __init__(self, data: ReportData, day: CoveredDay) -> None:
        self.data, self.day = data, day
        self.district, self.time = data.district.only(day.day), data.display.time
        self._rides = {id(ride.now.visit): ride for ride in day.rides}

    def pages(self) -> dict[str, Any]:
        day = self.day
        return {
            "title": out_text(day.out),
            "days": "" if day.day == EVERY_DAY else day.day.title,
            "sentences": cover_sentences(day, self.district),
            "lateness": LATENESS,
            "headings": TRIP_HEADINGS,
            "rows": trip_rows(day, self.district, self.data.display),
            "buses": [self._sheet(number) for number in day.helpers],
        }

    def _sheet(self, number: str) -> dict[str, Any]:
        duties = in_order_of_times(self.day.plan.vehicles()[number])
        usual_buses = self.day.usual.vehicles().get(number, [])
        usual_route = [
            approach
            for bus, trip in in_order_of_times(usual_buses)
            for approach in self.data.travel.trip_approaches(self.district, bus.period, trip)
        ]
        known_drives = set(pairwise([None, *usual_route]))
        trips, previous = [], None
        for bus, trip in duties:
            route = self.data.travel.trip_approaches(self.district, bus.period, trip)
            are_new = [drive not in known_drives for drive in pairwise([previous, *route])]
            trips.append(self._trip(bus, trip, are_new))
            previous = route[-1]
        added = [
            ride for ride in self.day.rides if ride.now.bus.id == number and ride.has_other_bus
        ]
        covered = buses_text(list(dict.fromkeys(ride.usual.bus.id for ride in added)))
        return {
            "title": f"Bus {number}: covering for {covered}",
            "facts": list(self._facts(number, [duty.bus for duty in duties])),
            "instructions": list(self._instructions(number, added)),
            "trips": trips,
        }

    def _facts(self, number: str, buses: list[Bus]) -> Iterator[tuple[str, str]]:
        details = self.district.sheet_details
        if driver := details.text("driver", number):
            yield "Driver", driver
        if aide := details.text("aide", self.day.lenders_of_aides.get(number, number)):
            yield "Aide", aide
        has_yard = self.data.scenario.rules.yard_place(self.district, buses[0].yard) is not None
        for bus in {bus.period: bus for bus in buses}.values():
            lead_in = bus.trips[0].lead_in
            if lead_in is None:
                label = "Leave the yard" if has_yard else "Start"
                yield f"{label}, {bus.period.upper()}", self.time(bus.start)
        yield "Back at the yard" if has_yard else "Finish", self.time(max(bus.end for bus in buses))
        if self.data.office.phone:
            yield "Dispatch", self.data.office.phone

    def _instructions(self, number: str, added: list[CoveredRide]) -> Iterator[str]:
        if number in self.day.borrowers_of_aides:
            yield f"{aide_sentence(self.day, number)} Do not leave without the aide."
        yield INSTRUCTION
        rides = (ride.now for ride in added)
        if any(
            must_be_met_note(self.district, bus.period, trip, [visit]) for bus, trip, visit in rides
        ):
            yield MUST_BE_MET_INSTRUCTION
        students = students_at(self.district, [ride.now.visit for ride in added])
        if any(student.medical_alert or student.note for student in students):
            yield ALERT_INSTRUCTION

    def _trip(self, bus: Bus, trip: Trip, are_new: list[bool]) -> dict[str, Any]:
        """Build a trip's table. `are_new` marks the drives that are new to this driver."""
        rides = [self._rides[id(visit)] for visit in trip.visits]
        title = f"{self.time(trip.start)} · {trip_title(rides, self.district)}"
        if not any(are_new) and not any(ride.is_changed for ride in rides):
            return {"title": title, "facts": "No change. Follow your usual sheet.", "rows": []}
        legs = legs_of(self.district, self.data.travel, bus, trip, self.day.plan)
        stops = [list(group) for _, group in groupby(rides, lambda ride: ride.now.at_stop)]
        calls: list[list[CoveredRide] | SchoolCall]
        calls = in_driving_order(bus.period, stops, trip.school_calls)
        rows, position = [], 0
        for call in calls:
            leg = legs[position]
            if isinstance(call, SchoolCall):
                row = self._school_row(bus, call, rides)
            else:
                row = self._stop_row(call, leg.approach)
            directions = [
                f"{text.removesuffix('.')} ({distance_text(self.data.display, meters)})."
                if meters
                else text
                for text, meters in (leg.directions if are_new[position] else ())
            ]
            rows.append(row | {"directions": directions})
            position += 1 if isinstance(call, SchoolCall) else len(call)
        taken_on = taken_on_text(rides)
        facts = f"Takes on {taken_on}." if taken_on else "Your usual stops."
        if any(not ride.has_other_bus for ride in rides):
            facts += f" The bus carries {trip.students:,} in all."
        return {"title": title, "facts": facts, "rows": rows}

    def _stop_row(self, rides: list[CoveredRide], approach: int) -> dict[str, Any]:
        bus, trip, visit = rides[0].now
        stop, visits = self.district.stop(*rides[0].now.stop), [ride.now.visit for ride in rides]
        added = [ride.now.visit for ride in rides if ride.has_other_bus]
        wheelchairs = sum(visit.wheelchairs for visit in visits)
        notes = [
            side_note(self.data.travel, approach),
            counted(wheelchairs, "wheelchair") if wheelchairs else "",
            *care_notes(self.district, bus.period, trip, visits),
            self.district.sheet_details.text("note", (stop.x, stop.y)),
            _wait_note(visit.wait),
        ]
        riders = [
            f"{student.title} (must be met)"
            if student.must_be_met and bus.period == "pm"
            else student.title
            for student in students_at(self.district, added)
        ]
        return {
            "time": self.time(rides[0].now.at_stop),
            "usual": self.time(rides[0].usual.at_stop) if rides[0].minutes_later else "",
            "name": self.data.stop_names.of(stop),
            "notes": " · ".join(filter(None, notes)),
            "riders": ", ".join(riders),
            "count": f"{sum(visit.students for visit in visits):,}",
            "is_new": bool(added),
            "is_school": False,
        }

    def _school_row(self, bus: Bus, call: SchoolCall, rides: list[CoveredRide]) -> dict[str, Any]:
        rides = [ride for ride in rides if ride.now.stop[0] == call.school]
        late_seconds = max(ride.late_seconds for ride in rides)
        notes = [
            f"Leave at {self.time(call.depart)}" if bus.period == "pm" else "",
            f"{delay_text(late_seconds)} late" if late_seconds else "",
            _wait_note(call.wait),
        ]
        return {
            "time": self.time(call.arrive),
            "usual": "",
            "name": self.district.school(call.school).name,
            "notes": " · ".join(filter(None, notes)),
            "riders": "",
            "count": f"{sum(ride.now.visit.students for ride in rides):,}",
            "is_new": False,
            "is_school": True,
        }


def _wait_note(seconds: float) -> str:
    return f"You may be {delay_text(seconds)} early: wait" if seconds >= LEAST_WAIT_SECONDS else ""
