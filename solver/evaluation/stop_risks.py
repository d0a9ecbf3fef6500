"""Find what is unsafe about where stops are on the streets, whichever bus serves them.

The check reports such a risk as a broken rule if the stop could be elsewhere. The rest go on the
safety review.
"""

from collections.abc import Collection, Iterator
from typing import NamedTuple

from solver.evaluation.map_lookup import MapLookup, map_lookup
from solver.model.district import District, Point, Stop
from solver.model.home_stops import needs_door_on_their_side
from solver.model.rules import Rules
from solver.model.safety import Risk, RiskKind
from solver.model.student import Rider
from solver.model.units import METERS
from solver.model.wording import counted
from solver.travel import Travel
from solver.travel.flat import LocalProjection
from solver.travel.interface import PullUp

StopIds = tuple[str, str]
"""A school's id, and the id of one of its stops."""
CROSSING_KINDS: dict[str | None, RiskKind] = {
    "main": "crosses main road",
    "collector": "crosses collector",
    "quiet": "crosses street",
}
ROAD_WORDS: dict[str | None, str] = {
    "main": ", a main road,",
    "collector": ", a busy road,",
    "quiet": "",
}
OFF_THE_MAP = "Its one-way road runs off the street map, so add a street file of a larger area."
GUARD_METERS = 25
ROUNDING_METERS = 1
"""A stop may be this much too near a railroad crossing, since map projections differ slightly."""


class StopRisk(NamedTuple):
    """A risk at one stop, and whether the plan had a choice."""

    risk: Risk
    stop: Stop
    is_avoidable: bool
    feet: float = 0.0
    """How much too near a railroad crossing the stop is, or how far from it the bus stops."""


def stop_risks(
    district: District, rules: Rules, travel: Travel, only: Collection[StopIds] | None = None
) -> Iterator[StopRisk]:
    """Yield the risks at every stop, or at `only` these. There are none without streets."""
    if travel.source != "streets":
        return
    streets = map_lookup(district)
    approved = {entry.point for entry in district.roster.approved} if district.roster else set()
    guards = [note.points[0] for note in district.road_notes if note.kind == "crossing guard"]
    for ids, place in district.stop_places.items():
        if only is not None and ids not in only:
            continue
        stop = district.stop(*ids)
        if district.school(stop.school).shuttle_to:
            continue  # It is where the other school's own buses unload.
        point, riders = (stop.x, stop.y), riders_at(district, ids)
        # Whoever walks to a stop could be met at home, unless the district chose the stop.
        homes = {rider.place.point for rider in riders} - {point}
        other_choices = set() if point in approved else {home for home in homes if home}
        pull_up = travel.pull_up(place)
        bus_risks = list(_bus_risks(stop, pull_up, travel.must_cross(place), streets))
        for risk, feet in bus_risks or _far_side_risks(stop, pull_up, riders, streets):
            if not _is_guarded(risk, guards):
                yield StopRisk(risk, stop, bool(other_choices), feet)
        yield from _railroad_risks(stop, pull_up, other_choices, rules, streets)


def riders_at(district: District, ids: StopIds) -> list[Rider]:
    """List the roster's riders at a stop. There are none without a roster."""
    assigned = district.roster.assigned_by_stop.get(ids, ()) if district.roster else ()
    return [rider for rider, _ in assigned]


def feet_text(meters: float) -> str:
    """Write a distance for a message, such as "820 feet"."""
    return counted(round(meters / METERS["feet"]), "foot", "feet")


def _is_guarded(risk: Risk, guards: list[Point]) -> bool:
    """Tell whether a risk is a crossing, with a guard beside the stop or where the bus stops."""
    if not guards or risk.kind not in CROSSING_KINDS.values():
        return False
    ends = risk.point, risk.other_point, risk.road_point
    offsets = (LocalProjection(end).meters(guards) for end in ends if end)
    return any(((offset**2).sum(axis=1) <= GUARD_METERS**2).any() for offset in offsets)


def _risk_at(
    stop: Stop, kind: RiskKind, text: str, street: str = "", other_point: Point | None = None
) -> Risk:
    return Risk(kind, (stop.x, stop.y), text, ((stop.school, stop.id),), street, (), other_point)


def _bus_risks(
    stop: Stop, pull_up: PullUp | None, must_cross: bool, streets: MapLookup
) -> Iterator[tuple[Risk, float]]:
    """Yield each risk that comes from where the bus pulls up, with the feet from the stop."""
    if pull_up is None:
        text = (
            "No bus can reach this stop on the street map, so its driving times are estimated. "
            "Check its location."
        )
        if streets.is_cut_off_by_edge((stop.x, stop.y)):
            text += f" {OFF_THE_MAP}"
        yield _risk_at(stop, "unreachable stop", text), 0
        return
    street, away = pull_up.street, feet_text(pull_up.meters_from_place)
    feet = pull_up.meters_from_place / METERS["feet"]
    if pull_up.crossed_class:
        road = f"{pull_up.crossed_road}{ROAD_WORDS[pull_up.crossed_class]}"
        text = f"Children must cross {road} to reach the bus on {street}, {away} away."
        yield _risk_at(stop, CROSSING_KINDS[pull_up.crossed_class], text, street, pull_up.point), 0
    if streets.has_track_between((stop.x, stop.y), pull_up.point):
        text = f"A railroad runs between the stop and the bus on {street}, {away} away."
        yield _risk_at(stop, "no safe walk", text, street, pull_up.point), feet
    elif not pull_up.is_on_own_street:
        text = f"The bus cannot get to this stop, so it stops on {street}, {away} away."
        if streets.is_cut_off_by_edge((stop.x, stop.y)):
            text += f" {OFF_THE_MAP}"
        yield _risk_at(stop, "stop on another street", text, street, pull_up.point), feet
    if pull_up.crossed_class in (pull_up.road_class, "main"):
        return  # The door's side adds nothing to that crossing.
    if pull_up.needs_door_on_side and (must_cross or pull_up.side is None):
        risk = _risk_at(stop, CROSSING_KINDS[pull_up.road_class], _door_text(pull_up), street)
        yield risk._replace(road_point=pull_up.point), 0


def _far_side_risks(
    stop: Stop, pull_up: PullUp | None, riders: list[Rider], streets: MapLookup
) -> Iterator[tuple[Risk, float]]:
    """Yield a risk if a child who may not cross lives across the bus's street from the stop."""
    if pull_up is None or pull_up.road_class != "quiet":
        return  # The check of walks covers the crossing of a busy road.
    point = stop.x, stop.y
    homes = {rider.place.point for rider in riders if needs_door_on_their_side(rider)} - {point}
    if any(home and streets.is_across_street(home, point, pull_up.point) for home in homes):
        text = (
            f"A child who needs the door on their own side lives across {pull_up.street} from "
            "this stop."
        )
        yield _risk_at(stop, "crosses street", text, pull_up.street), 0


def _door_text(pull_up: PullUp) -> str:
    """Say why the bus's door is not on the children's side of the street."""
    road = f"{pull_up.street}{ROAD_WORDS[pull_up.road_class]}"
    if pull_up.side is None:
        return (
            f"The stop is in the middle of {road} so the bus's door may open on the wrong side. "
            "Move it to the curb where children wait."
        )
    return f"Children must cross {road} because a bus can pass only with its door on the far side."


def _railroad_risks(
    stop: Stop, pull_up: PullUp | None, other_choices: set[Point], rules: Rules, streets: MapLookup
) -> Iterator[StopRisk]:
    """Yield a risk if children wait, or the bus stops, too near a railroad crossing.

    It is avoidable if the stop itself is too near, and one of `other_choices` is well clear.
    """
    clearance_meters = rules.railroad_clearance_feet * METERS["feet"]
    near_stop = streets.crossing_within((stop.x, stop.y), clearance_meters)
    near_bus = pull_up and streets.crossing_within(pull_up.point, clearance_meters)
    if not (nearest := near_stop or near_bus):
        return
    crossing, meters = nearest
    subject = "The stop is" if near_stop else "The bus stops"
    text = (
        f"{subject} {feet_text(meters)} from a railroad crossing. A stop should be at least "
        f"{feet_text(clearance_meters)} from one."
    )
    is_too_near = bool(near_stop) and meters < clearance_meters - ROUNDING_METERS
    has_choice = any(
        not streets.crossing_within(streets.nearest_road_point(home), clearance_meters)
        and not streets.crossing_within(home, clearance_meters)
        for home in other_choices
    )
    risk = _risk_at(stop, "near railroad", text, pull_up.street if pull_up else "", crossing)
    feet = (clearance_meters - meters) / METERS["feet"]
    yield StopRisk(risk, stop, is_too_near and has_choice, feet)
