"""Which schools' bells differ from the baseline's, or without one from those that were given."""

from typing import NamedTuple

from solver.model.wording import counted
from solver.reports.report_data import ReportData


class BellChange(NamedTuple):
    name: str
    before: str
    after: str
    change: str
    minutes: int
    """The farthest that either of its bells moves."""


def bell_changes(data: ReportData) -> list[BellChange]:
    """The largest first."""
    scenario, time, changes = data.scenario, data.display.time, []
    old = data.baseline.district if data.baseline else scenario.district_as_given
    for school in scenario.district.schools:
        if school.id not in old.school_places:
            continue
        pairs = [
            (before, after)
            for period in ("am", "pm")
            if (before := old.school(school.id).shown_bell(period)) is not None
            and (after := school.shown_bell(period)) is not None
        ]
        moves = [round((after - before) / 60) for before, after in pairs]
        if any(moves):
            before_text, after_text = (
                " – ".join(map(time, own)) for own in zip(*pairs, strict=True)
            )
            told = ", then ".join(map(_move, dict.fromkeys(moves)))
            changes.append(
                BellChange(school.name, before_text, after_text, told, max(map(abs, moves)))
            )
    return sorted(changes, key=lambda change: (-change.minutes, change.name.casefold()))


def _move(minutes: int) -> str:
    return f"{abs(minutes)} min {'later' if minutes > 0 else 'earlier'}" if minutes else "no change"


def bell_sentence(data: ReportData, changes: list[BellChange]) -> str:
    if not changes:
        # The bells may have been edited before the solve, which only a baseline would show.
        if data.baseline:
            return "No school's bell times change."
        return "The plan keeps the bell times that it was given."
    return (
        f"Bell times change at {len(changes):,} of "
        f"{counted(len(data.district.schools), 'school')}, by at most "
        f"{counted(changes[0].minutes, 'minute')}."
    )
