"""Extra buses: those that a plan needs and the district does not have."""

from solver.model.fleet import is_extra
from solver.model.plan import Plan
from solver.model.wording import counted, listed


def extra_buses_by_type(plan: Plan) -> dict[str, int]:
    """Count, by type, the extra buses that the plan needs beyond those the district has."""
    shown, *others = (
        Plan(tuple(bus for bus in each.buses if is_extra(bus.id)), each.day)
        for each in plan.each_day()
    )
    return Plan(shown.buses, shown.day, tuple(others)).type_counts


def extra_buses_sentence(plan: Plan) -> str:
    """Say which extra buses the plan needs, or return "" if the district's fleet is enough."""
    extra_counts = extra_buses_by_type(plan)
    if not extra_counts:
        return ""
    total = sum(extra_counts.values())
    types = listed([f'{count:,} of type "{name}"' for name, count in extra_counts.items()], 20)
    numbers_begin = "Its bus number begins" if total == 1 else "Their bus numbers begin"
    return (
        f"This plan needs {counted(total, 'extra bus', 'extra buses')} that the fleet does not "
        f'have: {types}. {numbers_begin} with "extra".'
    )
