"""Recognize today's routes among a district's tables."""

from solver.io.reading.sheets import Sheet
from solver.io.run_headings import labeled_values

ROUTES = "routes"
PREFIXES = "", "am_", "pm_"


def _has(sheet: Sheet, *names: str) -> bool:
    return bool(sheet.columns_of(*(prefix + name for prefix in PREFIXES for name in names)))


def missing_route_fields(sheet: Sheet) -> list[str]:
    """List which of "bus" and "stop" a table lacks, when it is read as today's routes."""
    has_bus = _has(sheet, "bus", "run", "route") or any(
        labeled_values(" | ".join(cells)).keys() - {"day"}
        for number, cells in sheet.table.rows[:200]
        if cells[0].lower().startswith(("bus", "vehicle", "run", "trip", "route"))
        or number < sheet.heading_row
    )
    has_stop = _has(sheet, "stop", "stop_name", "stop_latitude") or sheet.place_fields()
    return [name for name, has in (("bus", has_bus), ("stop", has_stop)) if not has]
