"""Gather a plan's risks into the safety review: one item to a place, with the worst first."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from solver.evaluation.safety_risks import find_risks
from solver.model.district import District, Point
from solver.model.keys import Key, key_from
from solver.model.safety import RISK_TITLES, Acceptance, Risk, RiskKind, SafetyItem
from solver.model.scenario import Scenario
from solver.model.wording import counted, listed
from solver.travel import Travel, travel_for, travel_source
from solver.travel.flat import LocalProjection

SAME_PLACE_METERS = 5
"""Points this close are one place. Stops on opposite sides of a street are farther apart."""
NO_STREETS = "The safety review needs a street map, so no stop, walk or turnaround was reviewed."

StudentsByStop = dict[tuple[str, str], list[Key]]


def safety_review(scenario: Scenario, travel: Travel | None = None) -> list[SafetyItem]:
    """List the places where the streets leave a plan no safe choice, with the worst first.

    The list is empty for a district without streets, where nothing can be reviewed. `travel` is
    internal.
    """
    if not can_be_reviewed(scenario):
        return []
    district, rules = scenario.district, scenario.rules
    risks = find_risks(district, rules, travel or travel_for(district, rules), scenario.plan)
    return review_items(district, risks)


def can_be_reviewed(scenario: Scenario) -> bool:
    """Tell whether a scenario has a plan, and streets to review it on."""
    return scenario.has_plan and travel_source(scenario.district) == "streets"


def review_sentence(items: Sequence[SafetyItem]) -> str:
    """Count a review's open and accepted items. It names no place, so anyone may read it."""
    if not items:
        return "The safety review has no items."
    open_count = sum(item.is_open for item in items)
    if not open_count:
        return f"The safety review has {counted(len(items), 'accepted item')}, and none is open."
    text = f"The safety review has {counted(open_count, 'open item')}"
    if accepted_count := len(items) - open_count:
        return f"{text}, and {accepted_count:,} accepted."
    return f"{text}."


def item_sentence(item: SafetyItem) -> str:
    """Describe an item for a log. It gives stops by their ids, since a name may be an address."""
    ids = listed([f'"{stop_id}"' for stop_id in item.stop_ids], 5)
    stops = f" at {'stop' if len(item.stop_ids) == 1 else 'stops'} {ids}" if ids else ""
    return f"{item.title}{stops} ({counted(item.children, 'child', 'children')}). {item.text}"


def review_items(district: District, risks: Sequence[Risk]) -> list[SafetyItem]:
    """Make an item for each place that has any of these risks, and put the worst first."""
    if not risks:
        return []
    accepted_points = (acceptance.point for acceptance in district.accepted_risks)
    place_of = _places([*(risk.point for risk in risks), *accepted_points])
    risks_by_place = defaultdict[int, list[Risk]](list)
    for risk in sorted(risks, key=lambda risk: (_rank(risk.kind), risk.point, risk.stops)):
        risks_by_place[place_of[risk.point]].append(risk)
    acceptances_by_place = defaultdict[int, list[Acceptance]](list)
    for acceptance in district.accepted_risks:
        acceptances_by_place[place_of[acceptance.point]].append(acceptance)
    students_by_stop = _students_by_stop(district)
    items = [
        _item(district, risks_here, acceptances_by_place[place], students_by_stop)
        for place, risks_here in risks_by_place.items()
    ]
    return sorted(items, key=lambda item: (_rank(item.kind), -item.children, item.point))


def _rank(kind: RiskKind) -> int:
    """Return 0 for the worst kind of risk, 1 for the next, and so on."""
    return list(RISK_TITLES).index(kind)


def _places(points: Sequence[Point]) -> dict[Point, int]:
    """Number the points, so that those within `SAME_PLACE_METERS` of another share its number."""
    from scipy.sparse.csgraph import connected_components  # slow to import
    from scipy.spatial import KDTree

    distinct = list(dict.fromkeys(points))
    tree = KDTree(LocalProjection(distinct[0]).meters(distinct))
    neighbors = tree.sparse_distance_matrix(tree, SAME_PLACE_METERS, output_type="coo_matrix")
    neighbors.data = np.ones_like(neighbors.data)  # a distance of 0 would count as no link
    _, numbers = connected_components(neighbors, directed=False)
    return dict(zip(distinct, numbers.tolist(), strict=True))


def _item(
    district: District,
    risks: list[Risk],
    acceptances: list[Acceptance],
    students_by_stop: StudentsByStop,
) -> SafetyItem:
    """Make the item for one place. It keeps the point that the planner accepted it at."""
    x, y = min(entry.point for entry in acceptances or risks)
    point = round(x, 6), round(y, 6)
    stops = [district.stop(*stop) for risk in risks for stop in risk.stops]
    names = [stop.name for stop in stops if any((stop.x, stop.y) == risk.point for risk in risks)]
    return SafetyItem(
        key=key_from("safety item", point),
        point=point,
        place=names[0] if names else risks[0].street,
        risks=tuple(risks),
        children=_count_children(district, risks, students_by_stop),
        acceptances=tuple(acceptances),
    )


def _students_by_stop(district: District) -> StudentsByStop:
    """List the roster's students by (school id, stop id)."""
    students = defaultdict[tuple[str, str], list[Key]](list)
    for rider, assignment in district.roster.assigned() if district.roster else ():
        students[rider.school, assignment.stop].append(rider.student.key)
    return students


def _count_children(district: District, risks: list[Risk], students_by_stop: StudentsByStop) -> int:
    """Count the children whom any of these risks affects, each of them once."""
    if not district.roster:
        stops = {stop for risk in risks for stop in risk.stops}
        return sum(district.whole_week.stop(*stop).students for stop in stops)
    children = set[Key]()
    for risk in risks:
        at_stops = (key for stop in risk.stops for key in students_by_stop[stop])
        children.update(risk.students or at_stops)
    return len(children)
