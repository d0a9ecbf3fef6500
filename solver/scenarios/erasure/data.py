"""Take a child out of a district's data: its roster, its stops, and the notes about them."""

from collections.abc import Set
from dataclasses import replace

from solver.model.district import District, Stop
from solver.model.home_stops import stop_for, street_of
from solver.model.places import Closure, Point
from solver.model.remembering import ForEach
from solver.model.roster import Roster
from solver.model.sheet_details import SheetDetail, SheetDetails
from solver.model.student import Rider, Student
from solver.scenarios.erasure.traces import Traces

_StopId = tuple[str, str]


class DataEraser:
    """Erases one child from a district's versions, which must come with the oldest first.

    A note outlives its stop, so only an earlier version may show that it was about this child.
    """

    def __init__(self, traces: Traces) -> None:
        self._traces = traces
        self._stop_points = set(traces.all_points)
        """Everywhere that the child has met a bus, in the versions so far."""
        self._without_mentions = ForEach[Student, Student](self._student_without_mentions)

    def without_child(self, district: District) -> District:
        """Return the district without the child, and without the stops that only they used."""
        traces, scrub = self._traces, self._traces.without_identity
        stops = tuple(map(self._renamed, self._stops_without_child(district)))
        in_use = {(stop.x, stop.y) for stop in stops}
        unused_homes = traces.own_points - in_use
        streets = district.streets
        return replace(
            district,
            stops=stops,
            roster=district.roster and self._roster(district.roster, unused_homes),
            as_loaded=district.as_loaded and self.without_child(district.as_loaded),
            warnings=tuple(map(traces.without_anything, district.warnings)),
            streets=streets and replace(streets, closures=self._closures(streets.closures)),
            idle_closures=self._closures(district.idle_closures),
            road_notes=tuple(note._replace(name=scrub(note.name)) for note in district.road_notes),
            accepted_risks=tuple(
                risk for risk in district.accepted_risks if risk.point not in unused_homes
            ),
            sheet_details=self._sheet_details(district, in_use),
        )

    def _stops_without_child(self, district: District) -> list[Stop]:
        """Count the riders again at the child's stops, and leave out those that have no others."""
        roster, keys = district.roster, self._traces.keys
        if roster is None:
            return list(district.stops)
        riders_at = _riders_by_stop(district, roster)
        stops = []
        for stop in district.stops:
            riders = riders_at.get((stop.school, stop.id), [])
            others = [rider for rider in riders if rider.student.key not in keys]
            if len(others) < len(riders):
                self._stop_points.add((stop.x, stop.y))
                if others:
                    stops.append(_recounted(stop, others))
            elif riders or (stop.x, stop.y) not in self._traces.own_points:
                stops.append(stop)
        return stops

    def _renamed(self, stop: Stop) -> Stop:
        name = self._stop_name(stop.name, (stop.x, stop.y), stop.id)
        return stop if name == stop.name else replace(stop, name=name)

    def _stop_name(self, name: str, point: Point | None, stop_id: str) -> str:
        """Return a stop's name, or another if it gives the child's address or name."""
        traces = self._traces
        if name == stop_id or traces.without_addresses(name) == traces.without_name(name) == name:
            return name
        if point and point in traces.shared_addresses:
            return traces.shared_addresses[point]
        street = street_of(name)
        is_public = street and traces.without_identity(street) == street
        return " ".join(filter(None, ["Stop", stop_id, f"on {street}" if is_public else ""]))

    def _roster(self, roster: Roster, unused_homes: Set[Point]) -> Roster:
        traces, keys = self._traces, self._traces.keys
        placement = roster.placement and replace(
            roster.placement,
            assignments=tuple(
                assignment
                for rider, assignment in roster.assigned()
                if rider.student.key not in keys
            ),
            warnings=tuple(map(traces.without_anything, roster.placement.warnings)),
            moves=tuple(
                move._replace(old_stop=None) if move.old_stop in unused_homes else move
                for move in roster.placement.moves
                if move.student not in keys
            ),
        )
        others = [student for student in roster.students if student.key not in keys]
        return replace(
            roster,
            students=tuple(self._without_mentions(others)),
            placement=placement,
            approved=tuple(
                stop._replace(name=self._stop_name(stop.name, stop.point, stop.id))
                for stop in roster.approved
                if stop.point not in unused_homes
            ),
            hazards=self._closures(roster.hazards),
            left_out=tuple(key for key in roster.left_out if key not in keys),
            changes=tuple(
                change
                for change in roster.changes
                if (change.student, change.name) not in traces.labels
            ),
        )

    def _student_without_mentions(self, student: Student) -> Student:
        """Return another student, without the child's name in their notes or their stops' names."""
        traces = self._traces
        notes = [student.note, student.medical_alert]
        if any(notes) and not traces.is_name_shared_by([student]):
            notes = list(map(traces.without_name, notes))
            # A medical alert keeps any single word, which may be a medicine, such as Allegra.
            if not traces.all_points.isdisjoint(student.points):
                notes[0] = traces.without_given_name(notes[0], [student])
        listed_stops = tuple(
            replace(stop, name=self._stop_name(stop.name, stop.point, stop.id))
            for stop in student.listed_stops
        )
        changed = replace(student, note=notes[0], medical_alert=notes[1], listed_stops=listed_stops)
        return student if changed == student else changed

    def _closures(self, closures: tuple[Closure, ...]) -> tuple[Closure, ...]:
        scrub = self._traces.without_identity
        return tuple(closure._replace(name=scrub(closure.name)) for closure in closures)

    def _sheet_details(self, district: District, in_use: Set[Point]) -> SheetDetails:
        """Drop the notes on the child's stops that nobody uses, and scrub all the other notes."""
        items = (
            item._replace(text=self._stop_note(item, district)) if item.topic == "note" else item
            for item in district.sheet_details.items
            if item.subject not in self._stop_points or item.subject in in_use
        )
        return SheetDetails(tuple(items))

    def _stop_note(self, note: SheetDetail, district: District) -> str:
        """Return a stop's note without the child, but with what may be about its other riders."""
        traces, was_theirs = self._traces, note.subject in self._stop_points
        text = traces.without_identity(note.text)
        if text == note.text and not was_theirs:
            return text
        riders_at = _riders_by_stop(district, district.roster) if district.roster else {}
        others = [
            rider.student
            for stop in district.stops
            if (stop.x, stop.y) == note.subject
            for rider in riders_at.get((stop.school, stop.id), [])
            if rider.student.key not in traces.keys
        ]
        if traces.is_name_shared_by(others):
            return traces.without_addresses(note.text)
        if not was_theirs:
            return text
        return traces.without_given_name(traces.without_notes(text), others)


def _riders_by_stop(district: District, roster: Roster) -> dict[_StopId, list[Rider]]:
    """Group a roster's riders by their stops. Until stops are placed, each home is one."""
    if roster.placement:
        groups = roster.assigned_by_stop.items()
        return {stop: [rider for rider, _ in pairs] for stop, pairs in groups}
    ids = {(stop.school, (stop.x, stop.y)): stop.id for stop in district.stops}
    riders_at: dict[_StopId, list[Rider]] = {}
    for rider in roster.riders if ids else ():
        if rider.place.point and (stop_id := ids.get((rider.school, rider.place.point))):
            riders_at.setdefault((rider.school, stop_id), []).append(rider)
    return riders_at


def _recounted(stop: Stop, riders: list[Rider]) -> Stop:
    """Return a stop for only these riders. The bus still pulls up on the same side."""
    fresh = stop_for(stop.id, stop.name, (stop.x, stop.y), riders)
    return replace(
        stop.with_riders(riders), aide=fresh.aide, max_ride_minutes=fresh.max_ride_minutes
    )
