"""The way in to placing stops. It loads no library until there is work to do."""

from dataclasses import replace

from solver.evaluation.roster_check import walk_faults
from solver.model.district import District
from solver.model.errors import InputError
from solver.model.placing_premises import placing_premises, with_premises
from solver.model.roster import WHY_UNSURE
from solver.model.rules import Rules
from solver.model.wording import counted
from solver.runtime.progress import Progress


class UnlocatedError(InputError):
    """Some homes are not located, and the planner has not chosen to go on without them."""


def with_stops(
    district: District,
    rules: Rules,
    progress: Progress | None = None,
    *,
    earlier: District | None = None,
    keeps_stops: bool = False,
) -> District:
    """The district with stops placed for its roster. One that needs none is returned as it is.

    It takes the stops of an `earlier` district that were placed for the same students and rules.
    With `keeps_stops` it keeps as many as it can in any case. Otherwise it keeps only those
    that the planner moved or renamed.
    """
    if not (roster := district.roster):
        return district
    refuse_unlocated(district)
    premises = placing_premises(district, rules)
    for other in district, earlier:
        placement = other.roster.placement if other and other.roster else None
        if other is district and placement and placement.premises == premises:
            return district
        if other and placement and placement.premises == premises:
            return replace(district, stops=other.stops, roster=replace(roster, placement=placement))
    return _placed(district, rules, progress, earlier if keeps_stops else None)


def with_valid_stops(
    district: District,
    rules: Rules,
    progress: Progress | None = None,
    *,
    earlier: District | None = None,
    keeps_stops: bool = False,
) -> District:
    """Like `with_stops`, but anyone whom a stop moved by hand has left too far gets another."""
    placed = with_stops(district, rules, progress, earlier=earlier, keeps_stops=keeps_stops)
    if placed.roster and any(walk_faults(placed, rules)):
        return _placed(placed, rules, progress, placed)
    return placed


def _placed(
    district: District, rules: Rules, progress: Progress | None, earlier: District | None
) -> District:
    from solver.students.keeping import with_planners_stops_kept, with_stops_kept
    from solver.students.placing import placed_district

    progress = (progress or Progress()).during("placing")
    progress.checkpoint(0)
    if earlier and earlier.roster and earlier.roster.placement:
        placed = with_stops_kept(district, earlier, rules, progress, repairs=True)
    elif any(stop.is_set_by_hand for stop in district.stops):
        placed = with_planners_stops_kept(district, rules, progress)
    else:
        placed = placed_district(district, rules, progress)
    if not placed.stops:
        raise InputError("There is nothing to plan: every student who is located walks to school.")
    return with_premises(placed, placing_premises(district, rules))


def refuse_unlocated(district: District) -> None:
    roster = district.roster
    if not roster or not roster.unlocated or (district.stops and not roster.awaiting_location):
        return
    if not district.stops and not district.streets:
        raise InputError(
            f"None of the {counted(len(roster.students), 'address', 'addresses')} is located. Add "
            "streets that have addresses, or a file of address points."
        )
    raise UnlocatedError(
        *(
            f"The roster, row {student.row}: the address is unsure, since "
            f"{WHY_UNSURE[next(p.quality for p in student.places if p.point is None)]}."
            for student in roster.awaiting_location or roster.unlocated
        )
    )
