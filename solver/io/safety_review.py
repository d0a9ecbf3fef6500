"""Write the safety review as a table."""

from collections.abc import Sequence

from solver.evaluation.safety_risks import find_risks
from solver.io.day_rows import PlanDays
from solver.io.escaping import csv_bytes
from solver.model.safety import SafetyItem
from solver.model.scenario import Scenario
from solver.travel import travel_for

COLUMNS = (
    "key",
    "kind",
    "longitude",
    "latitude",
    "stops",
    "status",
    "children",
    "place",
    "other_kinds",
    "description",
)


def safety_review_csv(items: Sequence[SafetyItem], days: PlanDays) -> bytes:
    """Build safety_review.csv, with a row for each place that has a risk on any of these days.

    A list in a cell has "; " between.
    """
    rows = (
        (
            item.key,
            item.kind,
            *item.point,
            "; ".join(item.stop_ids),
            item.status,
            item.children,
            item.place,
            "; ".join(item.kinds[1:]),
            item.text,
            *days.day_cells(day),
        )
        for item, day in days.rows(lambda day: _items_on(day, items))
    )
    return csv_bytes([(*COLUMNS, *days.day_headings), *rows])


def _items_on(day: Scenario, items: Sequence[SafetyItem]) -> Sequence[SafetyItem]:
    """Return those of the week's items that have a risk on one day."""
    district, rules = day.district, day.rules
    if not district.is_one_day:
        return items
    risks = find_risks(district, rules, travel_for(district, rules), day.plan)
    points = {risk.point for risk in risks}
    return [item for item in items if any(risk.point in points for risk in item.risks)]
