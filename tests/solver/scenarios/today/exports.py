"""Write a plan as routing systems export it, with their own stop numbers and school names."""

import csv

from solver.model.plan import in_driving_order
from solver.model.wording import clock

DAY_NAMES = dict(zip("MTWRF", ["M", "T", "W", "Th", "F"], strict=True))


class Exporter:
    def __init__(self, scenario):
        self.scenario = scenario
        stops = dict.fromkeys((stop.id, stop.x, stop.y) for stop in scenario.district.stops)
        self.numbers = {stop: 9000 - index for index, stop in enumerate(stops)}

    def _runs(self):
        """Yield each trip with its days, its bus, and its stops and schools in driving order."""
        for day in self.scenario.each_day():
            if day.plan.day.special:
                continue
            days = " ".join(DAY_NAMES[letter] for letter in day.plan.day.weekdays)
            for bus, trip in day.plan.trips():
                yield day.district, days, bus, trip

    def _school(self, district, school_id):
        name = district.school(district.school(school_id).real_id).name
        return name.upper().replace("ELEMENTARY", "ES").replace("HIGH", "HS")

    def _stop(self, district, trip, visit):
        stop = district.stop(*trip.stop_of(visit))
        number = self.numbers[stop.id, stop.x, stop.y]
        time = clock(trip.arrival_at(visit), twelve_hour=True)
        return [number, stop.name.upper(), f"{stop.y:.6f}", f"{stop.x:.6f}", time]

    def stop_rows(self):
        """Return a row for each stop of each run, and none for a school."""
        rows = [
            [
                "Bus #",
                "Run",
                "School",
                "Days",
                "Stop ID",
                "Stop Name",
                "Lat",
                "Lon",
                "Time",
                "Riders",
            ]
        ]
        for district, days, bus, trip in self._runs():
            for visit in trip.visits:
                school = self._school(district, trip.stop_of(visit)[0])
                stop = self._stop(district, trip, visit)
                rows.append([bus.id, f"R{trip.id}", school, days, *stop, visit.students])
        return rows

    def run_headings(self):
        """Return a printout, with each run's heading above its stops and its schools."""
        rows = [["Run Sheets"], []]
        for district, days, bus, trip in self._runs():
            schools = [self._school(district, school) for school in trip.schools]
            rows.append([f"Run R{trip.id} - Bus {bus.id} - {' / '.join(schools)} - Days: {days}"])
            rows.append(
                ["Stop #", "Description", "Latitude", "Longitude", "Time", "Count", "School"]
            )
            stops = [
                [
                    *self._stop(district, trip, visit),
                    visit.students,
                    self._school(district, visit.school) if visit.school else "",
                ]
                for visit in trip.visits
            ]
            calls = [
                ["", name, "", "", clock(call.arrive if bus.period == "am" else call.depart)]
                for name, call in zip(schools, trip.school_calls, strict=True)
            ]
            rows += [*in_driving_order(bus.period, stops, calls), [f"Total: {trip.students}"], []]
        return rows

    def student_rows(self):
        """Return a row for each student, with the morning's and the afternoon's bus and stop."""
        roster = self.scenario.district.roster
        labels = "Bus", "Run", "Stop", "Stop Name", "Stop Lat", "Stop Lon", "Time"
        rides, seats = {}, {}
        for district, days, bus, trip in self._runs():
            for visit in trip.visits:
                school = self._school(district, trip.stop_of(visit)[0])
                place = days, bus.period, *trip.stop_of(visit)
                first = seats.get(place, 0)
                seats[place] = first + visit.students
                ids = (
                    [roster.by_key[key].id for key in visit.riders]
                    if roster
                    else [f"{place[2]}-{place[3]}-{seat}" for seat in range(first, seats[place])]
                )
                for student in ids:
                    ride = [bus.id, f"R{trip.id}", *self._stop(district, trip, visit)]
                    rides.setdefault((student, school, days), {})[bus.period] = ride
        rows = [
            [
                "Student ID",
                "School",
                "Days",
                *(f"{half} {label}" for half in ("AM", "PM") for label in labels),
            ]
        ]
        for student, ride in sorted(rides.items()):
            rows.append([*student, *ride.get("am", [""] * 7), *ride.get("pm", [""] * 7)])
        return rows


LAYOUTS = "stop_rows", "run_headings", "student_rows"


def write_export(scenario, layout, path):
    with path.open("w", newline="") as file:
        csv.writer(file).writerows(getattr(Exporter(scenario), layout)())
    return path
