"""Placing a roster's stops, for any command."""

from typing import Any

from solver.cli.progress_bar import progress_bar
from solver.model.district import District
from solver.model.errors import InputError
from solver.model.rules import Rules
from solver.model.wording import counted
from solver.students.additions import add_approved_stops, add_hazards
from solver.students.stage import UnlocatedError, with_stops


def with_students_placed(
    district: District,
    old: District | None,
    rules: Rules,
    options: dict[str, Any],
    *,
    keeps_stops: bool,
) -> District:
    for name, add in ("approved_stops", add_approved_stops), ("hazards", add_hazards):
        if options[name]:
            if not (district.roster and district.roster.places_stops):
                raise InputError(f"--{name.replace('_', '-')} needs a roster and --place-stops.")
            district = add(district, options[name])
    is_placed = district.roster and district.roster.places_stops
    if not is_placed and (options.get("max_walk_miles") or options.get("walk_zone_miles")):
        raise InputError("--max-walk and --walk-zone need a roster and --place-stops.")
    if not district.roster:
        return district
    try:
        with progress_bar() as progress:
            return with_stops(district, rules, progress, earlier=old, keeps_stops=keeps_stops)
    except UnlocatedError as error:
        way_out = (
            "Put those right, give their coordinates, try --streets, --addresses or --census, or "
            f"add --skip-bad-rows to go on without {counted(len(error.problems), 'student')}."
        )
        raise InputError(*error.problems, way_out) from None
