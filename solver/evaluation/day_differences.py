"""Measure how one kind of day differs from another, in its bells and its riders' buses."""

from collections import Counter
from collections.abc import Iterator

from solver.evaluation.changes import riders_by_bus
from solver.model.plan import Plan
from solver.model.school import School


def moved_bells(usual: School, other: School) -> Iterator[tuple[str, str, float]]:
    """Yield each of a school's bells that has moved, as in ("end", "earlier", 7200 seconds)."""
    for verb, before, after in (
        ("start", usual.shown_bell("am"), other.shown_bell("am")),
        ("end", usual.shown_bell("pm"), other.shown_bell("pm")),
    ):
        if before is not None and after is not None and before != after:
            yield verb, "later" if after > before else "earlier", abs(after - before)


def fewest_changing_bus(usual: Plan, other: Plan) -> int:
    """Count the fewest students who have another bus, going by the head counts at each stop."""
    usual_riders = riders_by_bus(usual)
    moved_by_stop = Counter[tuple[str, str]]()
    for (period, school, stop), riders in riders_by_bus(other).items():
        before = usual_riders.get((period, school, stop), Counter())
        moved = min(before.total(), riders.total()) - (before & riders).total()
        moved_by_stop[school, stop] = max(moved_by_stop[school, stop], moved)
    return moved_by_stop.total()
