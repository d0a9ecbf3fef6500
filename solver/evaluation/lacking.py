"""The buses that a plan needs and the district does not have."""

from solver.model.fleet import is_extra
from solver.model.plan import Plan
from solver.model.wording import counted, listed


def lacking_buses(plan: Plan) -> dict[str, int]:
    """By type, how many buses the plan needs beyond those that the district has."""
    return Plan(tuple(bus for bus in plan.buses if is_extra(bus.id))).type_counts


def lacking_sentence(plan: Plan) -> str:
    """Empty if the fleet is enough."""
    lacking = lacking_buses(plan)
    if not lacking:
        return ""
    types = listed([f'{count:,} of type "{name}"' for name, count in lacking.items()], 20)
    total = sum(lacking.values())
    return (
        f"The fleet is too small for this plan, which lacks {counted(total, 'bus', 'buses')}: "
        f'{types}. {"Its number begins" if total == 1 else "Their numbers begin"} with "extra".'
    )
