"""A change's effect in words: each broken rule, each ride that changes, and the new figures."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby, zip_longest

from dashboard.figures.lines import Line, line
from solver.commands.effect import Effect
from solver.commands.ride_changes import Kind, RideChange, RideFacts
from solver.evaluation.display import Display
from solver.evaluation.measures import Measures
from solver.model.district import PERIOD_NAMES
from solver.model.units import METERS
from solver.model.wording import counted

MOST_UNFOLDED = 12
"""A longer list is folded, under its count."""
HEADINGS: dict[Kind, str] = {
    "removed": "Removed",
    "added": "Added",
    "new school": "Another school",
    "moved": "Another address",
    "new stop": "Another stop",
    "new bus": "Another bus",
    "new side": "The bus comes from the other direction",
    "new time": "Another time",
}
WITHOUT_A_STOP = {"walks": "walks", "not located": "not located", "rides": "no stop"}


def effect_lines(effect: Effect, display: Display) -> list[Line]:
    """Safety comes first, then the rides, and then what is only worth knowing."""
    broken = [line("fault", fault.on_screen(effect.students_by_key)) for fault in effect.broken]
    fixed = [line("fact", fault.on_screen(effect.students_by_key)) for fault in effect.fixed]
    crossings = [line("fault", change.name) for change in effect.new_crossings]
    crossers = counted(sum(change.students for change in effect.new_crossings), "student")
    details = [
        line(
            "change",
            change.subject,
            f"{change.label.capitalize()}: {change.before} → {change.after}",
        )
        for change in effect.details
    ]
    lines = [
        *_section(f"Breaks {counted(len(broken), 'rule')}", broken, is_open=True),
        *_section(f"Must now cross the street: {crossers}", crossings),
        *_ride_sections(effect.rides, "", display),
        *_ride_sections(effect.other_rides, "other " if effect.rides else "", display),
        *_section(f"Fixes {counted(len(fixed), 'broken rule')}", fixed),
        *_section(f"Changes {counted(len(details), 'value')}", details),
    ]
    calm = [
        "" if effect.other_rides else f"No {'other ' if effect.rides else ''}ride changes.",
        "" if effect.broken else "It breaks no rule.",
        *_figures(*effect.figures, display),
    ]
    return [*lines, line("note", " ".join(filter(None, calm)))]


def _section(heading: str, rows: list[Line], *, is_open: bool = False) -> list[Line]:
    is_open = is_open or len(rows) <= MOST_UNFOLDED
    return [line("fold", heading, lines=rows, open=is_open)] if rows else []


def _ride_sections(changes: Sequence[RideChange], other: str, display: Display) -> Iterator[Line]:
    for kind, group in groupby(changes, key=lambda change: change.kind):
        alike = list(group)
        students = counted(sum(change.students for change in alike), f"{other}student")
        heading = f"{HEADINGS[kind]}: {students}"
        if kind == "new time":
            minutes = max(change.largest_shift_seconds for change in alike) // 60
            heading += f", by up to {counted(minutes, 'minute')}"
        rows = [line("change", change.name, _ride_text(change, display)) for change in alike]
        yield from _section(heading, rows, is_open=kind != "new time")


def _ride_text(change: RideChange, display: Display) -> str:
    sentences = []
    for period, name in PERIOD_NAMES.items():
        before, after = (
            [f for f in fs if f.period == period] for fs in (change.before, change.after)
        )
        for old, new in zip_longest(before, after):
            if old != new:
                sentences.append(f"{name.capitalize()}: {_difference(old, new, display)}.")
    return " ".join(sentences)


def _difference(old: RideFacts | None, new: RideFacts | None, display: Display) -> str:
    if old is None or new is None:
        whole = ", ".join(filter(None, _parts(new or old, display))) if new or old else ""
        if new is None:
            return f"was {whole}"
        return f"{whole}, crossing the street" if new.crosses_street else whole
    parts = [
        f"{was or 'none'} → {now or 'none'}"
        for was, now in zip(_parts(old, display), _parts(new, display), strict=True)
        if was != now
    ]
    if old.stop_name == new.stop_name and old.point != new.point:
        has_same_stop = old.stop_key == new.stop_key
        parts.insert(
            0,
            "the stop moves" if has_same_stop else f"a different stop, also named {new.stop_name}",
        )
    elif old.stop_key == new.stop_key and None not in (old.heading, new.heading):
        parts += ["from the other direction"] if old.heading != new.heading else []
    if old.crosses_street != new.crosses_street:
        parts.append("crossing the street" if new.crosses_street else "no longer crossing")
    return ", ".join(parts) or f"another stop at the same place, {new.stop_name}"


def _parts(facts: RideFacts | None, display: Display) -> Iterable[str]:
    """Put a ride's stop, bus and time in words."""
    if facts is None or not facts.stop_key:
        return WITHOUT_A_STOP[facts.status] if facts else "", "", ""
    time = "" if facts.seconds is None else display.time(facts.seconds)
    return facts.stop_name, f"bus {facts.bus}" if facts.bus else "no bus yet", time


def _figures(old: Measures | None, new: Measures | None, display: Display) -> Iterator[str]:
    if old is None or new is None:
        if old or new:
            yield (
                f"The plan has {counted(new.buses, 'bus', 'buses')}." if new else "No plan is left."
            )
        return
    unit = display.distance_unit.capitalize()
    was, now = (
        {
            "Buses": f"{figures.buses:,}",
            unit: f"{display.distance(figures.miles * METERS['miles']):,.1f}",
            "Average ride": f"{figures.average_ride_minutes:.1f} min",
            "Longest ride": f"{figures.longest_ride_minutes:.0f} min",
        }
        for figures in (old, new)
    )
    yield from (
        f"{label}: {was[label]} → {now[label]}." for label in was if was[label] != now[label]
    )
