"""Bring a stop that an earlier release placed into line with what its students need today."""

from collections import defaultdict
from dataclasses import replace

from solver.model.district import District, Point
from solver.model.home_stops import stop_for
from solver.model.student import Rider
from solver.travel.flat import LocalProjection


def with_needs_filled_in(district: District) -> District:
    """Tie each home stop to its address's street, and put the door where a child needs it.

    Corners that have one name are told apart. The district is returned as it is if no stop needs
    any of this.
    """
    assert district.roster is not None
    riders_by_stop = defaultdict[tuple[str, str], list[Rider]](list)
    for rider, assignment in district.roster.assigned():
        riders_by_stop[rider.school, assignment.stop].append(rider)
    names = {} if district.roster.has_own_stops else _distinct_corner_names(district)
    stops = []
    for stop in district.stops:
        riders = riders_by_stop[stop.school, stop.id]
        if riders and not riders[0].place.school:
            needed = stop_for(stop.id, stop.name, (stop.x, stop.y), riders)
            street, curb_side = stop.street or needed.street, stop.curb_side or needed.curb_side
            stop = replace(stop, street=street, curb_side=curb_side)
        name = stop.name if stop.is_home else names.get((stop.x, stop.y), stop.name)
        stops.append(stop if name == stop.name else replace(stop, name=name))
    return district if tuple(stops) == district.stops else replace(district, stops=tuple(stops))


def _distinct_corner_names(district: District) -> dict[Point, str]:
    """Return a new name for each placed corner whose name another has. The planner's names stay."""
    from solver.travel.streets.distinct_names import distinct_names  # slow to import

    assert district.roster is not None
    corners = [stop for stop in district.stops if not stop.is_home]
    names = {(stop.x, stop.y): stop.name for stop in corners}
    fixed = {(stop.x, stop.y) for stop in corners if stop.is_set_by_hand}
    fixed |= {approved.point for approved in district.roster.approved} & names.keys()
    distinct = distinct_names(names, fixed, LocalProjection(district.points[0]))
    return {point: name for point, name in distinct.items() if name != names[point]}
