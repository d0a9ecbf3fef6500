"""Tell which of a plan's broken rules an update leaves as they are."""

from collections.abc import Sequence
from dataclasses import replace

from solver.evaluation.check import UNCARRIED
from solver.model.district import District
from solver.model.findings import Finding
from solver.model.scenario import Scenario


def standing_faults(
    earlier: Scenario, district: District, accepted: Sequence[Finding], *, repairs: bool | None
) -> list[Finding]:
    """List the `earlier` plan's faults that are no reason to move anyone who already rides.

    There are none if the update `repairs`. If that is None, it does when the riders have not
    changed. An unsafe fault stands only if the planner has `accepted` it.
    """
    if repairs or not earlier.broken_rules:
        return []
    if repairs is None and _riders(district) == _riders(earlier.district):
        return []
    return [
        fault
        for fault in earlier.broken_rules
        if fault.kind != UNCARRIED and (fault.severity != "unsafe" or fault in accepted)
    ]


def _riders(district: District) -> set[object]:
    """Describe who needs a ride, whatever their keys and their order in the files."""
    if district.roster:
        return {replace(student, key="", row=0) for student in district.roster.students}
    return {
        (stop.school, stop.x, stop.y, stop.riders("am"), stop.riders("pm"), stop.wheelchairs)
        for stop in district.whole_week.stops
    }
