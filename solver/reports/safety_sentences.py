"""Tell the board where a plan falls short of the safety rules. No sentence names a place."""

from collections import Counter
from collections.abc import Iterator

from solver.evaluation.roster_check import UNSAFE_WALK
from solver.evaluation.safety_review import can_be_reviewed, review_sentence
from solver.model.safety import RISK_TITLES, RiskKind
from solver.model.wording import counted
from solver.reports.report_data import ReportData

UNSAFE_WALKS_TO_BUS: set[RiskKind] = {"no safe walk", "assumed sidewalk"}
WALKS_TO_BUS: set[RiskKind] = {*UNSAFE_WALKS_TO_BUS, "stop on another street"}


def review_sentences(data: ReportData) -> Iterator[str]:
    """Yield sentences that count the safety review's items, each by its worst kind of risk."""
    if not can_be_reviewed(data.scenario):
        return
    yield review_sentence(data.safety_items)
    if counts := Counter(item.kind for item in data.safety_items):
        kinds = "; ".join(f"{RISK_TITLES[kind].lower()} ({n:,})" for kind, n in counts.items())
        yield f"Each is a place for the planner to fix or accept: {kinds}."


def door_side_sentence(data: ReportData) -> str:
    """Say on which roads the bus stops on the students' side, and count the exceptions."""
    district, travel, is_everywhere = data.district, data.travel, data.scenario.rules.curb_side
    exceptions = set()
    for trip in (trip for plan in data.scenario.plan.each_day() for _, trip in plan.trips()):
        approaches = travel.stop_approaches(district, trip)
        for visit, approach in zip(trip.visits, approaches, strict=True):
            if (pull_up := travel.pull_up(approach)) is None:
                continue
            may_cross = travel.must_cross(approach) or pull_up.side is None
            is_covered = is_everywhere or pull_up.road_class != "quiet"
            if pull_up.crossed_class or (may_cross and is_covered):
                stop = district.stop(*trip.stop_of(visit))
                exceptions.add((stop.x, stop.y))
    road = "the street" if is_everywhere else "a busy road"
    text = f"No student crosses {road} to board or leave the bus"
    return f"{text}, except at {counted(len(exceptions), 'stop')}." if exceptions else f"{text}."


def has_unsafe_walks(data: ReportData) -> bool:
    """Tell whether any walk, to a stop, to school or on to the bus, breaks the rules for walks."""
    return any(fault.kind in (UNSAFE_WALK, "walk") for fault in data.scenario.broken_rules) or any(
        UNSAFE_WALKS_TO_BUS.intersection(item.kinds) for item in data.safety_items
    )


def farther_walks_sentence(data: ReportData) -> str:
    """Count the stops from which students must walk on to the bus, or return "" if none."""
    risks = (risk for item in data.safety_items for risk in item.risks)
    places = {risk.point for risk in risks if risk.kind in WALKS_TO_BUS}
    if not places:
        return ""
    return f"But the bus cannot get to {counted(len(places), 'stop')}, where students walk to it."
