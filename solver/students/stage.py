"""The way in to placing stops. It loads no library until there is work to do."""

from dataclasses import replace

from solver.model.bound import digest_of
from solver.model.district import District
from solver.model.errors import InputError
from solver.model.groups import school_groups
from solver.model.roster import WHY_UNSURE
from solver.model.rules import WALK_RULES, Rules
from solver.model.wording import counted
from solver.runtime.progress import Progress

BUS_RULES = (
    *("stop_seconds", "drive_on", "plane_unit"),
    *("bus_height_feet", "bus_width_feet", "bus_length_feet", "bus_weight_pounds"),
)
"""The other rules that decide where stops go."""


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
    With `keeps_stops` it keeps as many as it can in any case.
    """
    if not (roster := district.roster):
        return district
    refuse_unlocated(district)
    premises = placing_premises(district, rules)
    for other in district, earlier:
        placement = other.roster.placement if other and other.roster else None
        if other and placement and placement.premises == premises:
            placed = replace(
                district, stops=other.stops, roster=replace(roster, placement=placement)
            )
            return district if other is district else placed
    from solver.students.placing import placed_district

    progress = (progress or Progress()).during("placing")
    placed = placed_district(district, rules, premises, earlier if keeps_stops else None, progress)
    if not placed.stops:
        raise InputError("There is nothing to plan: every student who is located walks to school.")
    return placed


def refuse_unlocated(district: District) -> None:
    roster = district.roster
    if not roster or not roster.unlocated or (roster.may_leave_out and district.stops):
        return
    if not district.stops and not district.streets:
        raise InputError(
            f"None of the {counted(len(roster.students), 'address', 'addresses')} is located. Add "
            "streets that have addresses, or a file of address points."
        )
    raise UnlocatedError(
        *(
            f"The roster, row {own.row}: the address is unsure, since {WHY_UNSURE[own.quality]}."
            for own in roster.unlocated
        )
    )


def placing_premises(district: District, rules: Rules) -> str:
    assert district.roster is not None
    streets = district.streets and (district.streets.digest, district.streets.closures)
    schools = [(s.id, s.x, s.y, s.walk_zone_miles, s.max_walk_miles) for s in district.schools]
    settings = [getattr(rules, name) for name in (*WALK_RULES, *BUS_RULES)]
    groups = school_groups(district, rules)
    return digest_of([district.roster.digest, streets, schools, settings, groups])
