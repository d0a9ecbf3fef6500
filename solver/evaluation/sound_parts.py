"""Remember which stops and vehicles passed the check, so that an edit checks only the others.

No fault is ever remembered. A part is skipped only if it had none, and nothing that its check
reads has changed since.
"""

from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache

from solver.model.district import District
from solver.model.findings import Finding
from solver.model.plan import Bus
from solver.model.rules import Rules
from solver.travel import Travel

StopIds = tuple[str, str]
"""A school id and a stop id. An empty stop id stands for the school's students who have no stop."""


@dataclass(eq=False, slots=True)
class _StopState:
    """One version of a stop, with its students and where the bus pulls up."""

    facts: object
    is_sound: bool = False


@dataclass
class _Memory:
    """What has passed under one set of conditions."""

    stops: dict[StopIds, _StopState] = field(default_factory=dict)
    vehicles: dict[str, tuple[tuple[Bus, ...], list[_StopState]]] = field(default_factory=dict)
    """Each sound vehicle's trips and the stops that they visit, by its number."""


@lru_cache(maxsize=16)
def _memory(_conditions: Hashable) -> _Memory:
    return _Memory()


class SoundParts:
    """Tells which parts of one day's plan still need checking, and notes those that pass."""

    def __init__(self, district: District, rules: Rules, travel: Travel) -> None:
        self._district, self._travel = district, travel
        roster = district.roster
        if roster:
            roster = replace(roster, students=(), placement=None, changes=(), left_out=())
        rest = replace(district, name="", stops=(), roster=roster, as_loaded=None)
        hubs = *range(len(district.schools)), *range(district.yard_place, len(travel.points))
        hub_facts = tuple(travel.place_facts[place] for place in hubs)
        self._memory = _memory((rest, rules, travel.basis, hub_facts))

    def stops_to_check(self) -> set[StopIds]:
        """Find the stops whose walks and safety are not known to be sound."""
        return {ids for ids, state in self._stops.items() if not state.is_sound}

    def note_stops(self, checked: set[StopIds], faults: Iterable[Finding]) -> None:
        """Remember those of the `checked` stops that no fault is about, nor about their riders."""
        subjects = [fault.subject for fault in faults]
        students = {subject.student for subject in subjects}
        assigned = self._district.roster.assigned_by_stop if self._district.roster else {}
        for ids in checked - {(subject.school, subject.stop) for subject in subjects}:
            if all(rider.student.key not in students for rider, _ in assigned.get(ids, ())):
                self._stops[ids].is_sound = True

    def is_vehicle_sound(self, buses: Sequence[Bus]) -> bool:
        """Tell whether a vehicle's day, just as it is, has been driven without a fault."""
        return self._memory.vehicles.get(buses[0].id) == self._vehicle_facts(buses)

    def note_sound_vehicle(self, buses: Sequence[Bus]) -> None:
        self._memory.vehicles[buses[0].id] = self._vehicle_facts(buses)

    def _vehicle_facts(self, buses: Sequence[Bus]) -> tuple[tuple[Bus, ...], list[_StopState]]:
        stops, trips = self._stops, (trip for bus in buses for trip in bus.trips)
        return tuple(buses), [stops[trip.stop_of(visit)] for trip in trips for visit in trip.visits]

    @cached_property
    def _stops(self) -> dict[StopIds, _StopState]:
        """The state of each stop, which is the remembered one if nothing about it has changed."""
        district, place_facts = self._district, self._travel.place_facts
        assigned = district.roster.assigned_by_stop if district.roster else {}
        facts: dict[StopIds, object] = {**assigned}
        for place, stop in enumerate(district.stops, start=len(district.schools)):
            ids = stop.school, stop.id
            facts[ids] = stop, assigned.get(ids), place_facts[place]
        old, states = self._memory.stops, {}
        for ids, stop_facts in facts.items():
            state = old.get(ids)
            states[ids] = state if state and state.facts == stop_facts else _StopState(stop_facts)
        self._memory.stops = states
        return states
