"""Write bus_changes.csv, which lists the stops whose students go home on another bus."""

from solver.evaluation.same_bus import switch_rows
from solver.io.day_rows import PlanDays
from solver.io.escaping import csv_bytes

COLUMNS = "school", "stop", "name", "students", "am_bus", "pm_bus"


def bus_change_rows(days: PlanDays) -> list[tuple[str | int, ...]]:
    """List the rows below the headings, which are `COLUMNS` and then those of `days`."""
    return [
        (days.school_id(row[0]), *row[1:], *days.session_cells(row[0]), *days.day_cells(day))
        for row, day in days.rows(switch_rows)
    ]


def bus_changes_csv(days: PlanDays) -> bytes | None:
    """Build bus_changes.csv, or return None if nobody changes buses on these days."""
    rows = bus_change_rows(days)
    return csv_bytes([(*COLUMNS, *days.last_headings), *rows]) if rows else None
