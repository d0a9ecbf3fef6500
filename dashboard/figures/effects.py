"""Put a change's effect in words: each broken rule, each ride that changes, and the new totals."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import groupby, zip_longest

from dashboard.figures.lines import Line, line
from solver.commands.effect import Effect
from solver.commands.ride_changes import DayChange, Kind, RideChange, RideFacts
from solver.evaluation.delays import share_text
from solver.evaluation.display import Display
from solver.evaluation.measures import Measures
from solver.evaluation.reliability import Reliability
from solver.model.day_titles import days_text
from solver.model.days import Day
from solver.model.district import PERIOD_NAMES, Period
from solver.model.period_names import DIRECTIONS
from solver.model.units import METERS
from solver.model.wording import choice_label, counted

MAX_UNFOLDED_ROWS = 12
"""A section with more rows than this starts folded under its heading."""
HEADINGS: dict[Kind, str] = {
    "removed": "Removed",
    "added": "Added",
    "new school": "New school",
    "moved": "New address",
    "new rides": "Rides added or dropped",
    "new stop": "Different stop",
    "new bus": "Different bus",
    "new side": "Bus comes from the other direction",
    "new time": "Different time",
}
NO_STOP_TEXTS = {"walks": "walks to school", "not located": "not located", "rides": "no stop"}
"""What to show in place of a stop's name for a student who has none, by the student's status."""


def effect_lines(effect: Effect, display: Display) -> list[Line]:
    """Build the lines that tell the planner what a change does.

    Broken rules and new street crossings come first, then how often the plan is on time and the
    rides that change, and then fixed rules, changed values and the plan's totals.
    """
    students = effect.students_by_key
    broken = [line("fault", finding.on_screen(students)) for finding in effect.broken]
    fixed = [line("fact", finding.on_screen(students)) for finding in effect.fixed]
    risks = [line("caution", f"{item.place}: {item.text}") for item in effect.new_risks]
    crossings = [line("fault", change.name) for change in effect.new_crossings]
    crossing_students = counted(sum(change.students for change in effect.new_crossings), "student")
    details = [
        line(
            "change",
            change.subject,
            f"{change.label.capitalize()}: {change.before} → {change.after}",
        )
        for change in effect.details
    ]
    extra_buses = [
        line("fault", f'The fleet has no bus of type "{name}" left for this plan.')
        for name in dict.fromkeys(effect.extra_buses)
    ]
    extra_count = counted(len(effect.extra_buses), "extra bus", "extra buses")
    others_noun = "other student" if effect.rides else "student"
    return [
        *_section(f"Breaks {counted(len(broken), 'rule')}", broken, always_open=True),
        *_section(f"Needs {extra_count}", extra_buses, always_open=True),
        *_section(
            f"Adds {counted(len(risks), 'item')} to the safety review", risks, always_open=True
        ),
        *_section(f"Must now cross the street: {crossing_students}", crossings),
        *_section(
            f"Adds an aide to {counted(len(effect.added_aides), 'bus', 'buses')}",
            _aide_rows(effect),
            always_open=True,
        ),
        *_section("On time", _on_time_rows(effect), always_open=True),
        *_ride_sections(effect.rides, "student", effect, display),
        *_ride_sections(effect.other_rides, others_noun, effect, display),
        *_section(f"Fixes {counted(len(fixed), 'broken rule')}", fixed),
        *_section(f"Changes {counted(len(details), 'value')}", details),
        line("note", _closing_note(effect, display)),
    ]


def _closing_note(effect: Effect, display: Display) -> str:
    """Return the note that ends the description of an edit's effect.

    It says so if no rides change as a side effect, and if no rule is newly broken. Then it lists
    the plan's totals that change, such as the number of buses.
    """
    sentences = []
    if not effect.other_rides:
        sentences.append("No other rides change." if effect.rides else "No rides change.")
    if not (effect.broken or effect.extra_buses):
        sentences.append("This change breaks no rules.")
    old_measures, new_measures = effect.figures
    sentences += _changed_totals(old_measures, new_measures, display)
    if effect.on_time and not effect.on_time.changes_buses:
        sentences.append(f"On time: still {share_text(effect.on_time.share_after)} of trips.")
    return " ".join(sentences)


def _aide_rows(effect: Effect) -> list[Line]:
    """Name each bus that gains an aide, with what an aide costs."""
    _, measures = effect.figures
    if measures is None:
        return []
    text = (
        "A student who needs an aide now rides this bus. An aide costs "
        f"${measures.fleet_cost.aide_cost:,.0f} a year."
    )
    return [line("change", f"Bus {number}", text) for number in effect.added_aides]


def _on_time_rows(effect: Effect) -> list[Line]:
    """Say how often the plan, and the least reliable trip on the changed buses, are on time.

    There are no rows if no bus has changed.
    """
    change = effect.on_time
    if not (change and change.changes_buses):
        return []
    shares = [share for share in (change.share_before, change.share_after) if share is not None]
    plan_text = " → ".join(map(share_text, shares))
    rows = [line("change", "Whole plan", f"{plan_text} of trips")]
    if change.worst_after:
        label = "Least reliable trip"
        if change.share_before is not None:
            label += " on the changed buses"
        text = _worst_trips_text(change.worst_before, change.worst_after, effect)
        if change.target_percent:
            text += f" The target is {change.target_percent:g}%."
        rows.append(line("change", label, text))
    for trip in change.excused_misses:
        name = _trip_name(trip, effect)
        text = (
            f"{name[0].upper()}{name[1:]} is on time on only {share_text(trip.share)} of days. "
            "It is excused from the target by a lock, a very distant stop or a narrow window."
        )
        rows.append(line("fault", text))
    return rows


def _worst_trips_text(before: Reliability | None, after: Reliability, effect: Effect) -> str:
    """Describe the least reliable trip before and after, like "97% → 96% of days (…)."."""
    text = f"{share_text(after.share)} of days ({_trip_name(after, effect)})."
    if before is None:
        return text
    if (before.trip, before.bus) == (after.trip, after.bus):
        return f"{share_text(before.share)} → {text}"
    return f"{share_text(before.share)} ({_trip_name(before, effect)}) → {text}"


def _trip_name(trip: Reliability, effect: Effect) -> str:
    """Name a trip within a sentence, as in "morning bus 4, trip 7"."""
    if effect.uses_directions:
        return f"bus {trip.bus}, trip {trip.trip} {DIRECTIONS[trip.period]}"
    return f"{PERIOD_NAMES[trip.period]} bus {trip.bus}, trip {trip.trip}"


def _section(heading: str, rows: list[Line], *, always_open: bool = False) -> list[Line]:
    """Put rows under a heading that folds, and starts folded if they are many.

    With no rows, return no lines.
    """
    is_open = always_open or len(rows) <= MAX_UNFOLDED_ROWS
    return [line("fold", heading, lines=rows, open=is_open)] if rows else []


def _ride_sections(
    changes: Sequence[RideChange], noun: str, effect: Effect, display: Display
) -> Iterator[Line]:
    """Yield a section for each kind of ride change, such as a different stop or a different bus.

    `changes` must be sorted by kind. Each heading says how many students are affected, and calls
    them by `noun`, such as "student" or "other student".
    """
    for kind, group in groupby(changes, key=lambda change: change.kind):
        changes_of_kind = list(group)
        students = counted(sum(change.students for change in changes_of_kind), noun)
        heading = f"{HEADINGS[kind]}: {students}"
        if kind == "new time":
            minutes = max(change.largest_shift_seconds for change in changes_of_kind) // 60
            heading += f", by up to {counted(minutes, 'minute')}"
        rows = [
            line("change", change.name, _ride_change_text(change, effect, display))
            for change in changes_of_kind
        ]
        yield from _section(heading, rows, always_open=kind != "new time")


def _ride_change_text(change: RideChange, effect: Effect, display: Display) -> str:
    """Describe how one student's or stop's rides change, like "Morning: bus 3 → bus 5.".

    What changes on only some days of the week names them, like "Afternoon (Wed): …".
    """
    sentences = []
    for period in PERIOD_NAMES:
        days_by_text = defaultdict[str, list[Day]](list)
        for day_change in change.days:
            for text in _period_change_texts(day_change, period, display):
                days_by_text[text].append(day_change.day)
        for text, days in days_by_text.items():
            sentences.append(f"{period_on_days(period, days, effect)}: {text}.")
    return " ".join(sentences)


def period_on_days(period: Period, days: Sequence[Day], effect: Effect) -> str:
    """Name the morning or afternoon of some days, like "Morning" or "Afternoon (Wed)"."""
    names = DIRECTIONS if effect.uses_directions else PERIOD_NAMES
    name, when = names[period].capitalize(), days_text(days, effect.week)
    return f"{name} ({when})" if when else name


def _period_change_texts(change: DayChange, period: Period, display: Display) -> Iterator[str]:
    """Describe each morning or afternoon ride that changes on one part of the week."""
    old_rides = [ride for ride in change.before if ride.period == period]
    new_rides = [ride for ride in change.after if ride.period == period]
    for old, new in zip_longest(old_rides, new_rides):
        if old == new:
            continue
        if new is None:
            yield f"was {_whole_ride_text(old, display)}"
        elif old is None:
            crossing = ", crossing the street" if new.crosses_street else ""
            yield _whole_ride_text(new, display) + crossing
        else:
            yield _ride_difference_text(old, new, display)


def _whole_ride_text(ride: RideFacts, display: Display) -> str:
    """Describe a ride in full, like "Elm St, bus 3, 7:15 AM"."""
    return ", ".join(filter(None, _stop_bus_and_time(ride, display)))


def _ride_difference_text(old: RideFacts, new: RideFacts, display: Display) -> str:
    """Describe only what differs between two rides, like "bus 3 → bus 5, 7:15 AM → 7:20 AM"."""
    old_texts, new_texts = _stop_bus_and_time(old, display), _stop_bus_and_time(new, display)
    differences = [
        f"{old_text or 'none'} → {new_text or 'none'}"
        for old_text, new_text in zip(old_texts, new_texts, strict=True)
        if old_text != new_text
    ]
    is_same_stop = old.stop_key == new.stop_key
    has_new_direction = None not in (old.heading, new.heading) and old.heading != new.heading
    if old.stop_name == new.stop_name and old.point != new.point:
        text = "the stop moves" if is_same_stop else f"a different stop, also named {new.stop_name}"
        differences.insert(0, text)
    elif is_same_stop and has_new_direction:
        differences.append("the bus comes from the other direction")
    if old.crosses_street != new.crosses_street:
        differences.append(
            "must now cross the street" if new.crosses_street else "no longer crosses the street"
        )
    return ", ".join(differences) or f"a different stop at the same location, {new.stop_name}"


def _stop_bus_and_time(ride: RideFacts, display: Display) -> tuple[str, str, str]:
    """Return a ride's stop, bus and time as text. With no stop, give the reason and two blanks."""
    if not ride.stop_key:
        return NO_STOP_TEXTS[ride.status], "", ""
    bus = f"bus {ride.bus}" if ride.bus else "no bus yet"
    time = "" if ride.seconds is None else display.time(ride.seconds)
    return ride.elsewhere or ride.stop_name, bus, time


def _changed_totals(old: Measures | None, new: Measures | None, display: Display) -> list[str]:
    """List a sentence for each of a plan's totals that changes, like "Buses: 12 → 11.".

    `old` or `new` is None where there is no plan. Both are None if the plan has not changed.
    """
    if new is None:
        return ["The scenario no longer has a plan."] if old else []
    if old is None:
        return [f"The plan has {counted(new.buses, 'bus', 'buses')}."]
    old_totals, new_totals = _format_totals(old, display), _format_totals(new, display)
    return [
        f"{label}: {old_totals[label]} → {new_totals[label]}."
        for label in old_totals
        if old_totals[label] != new_totals[label]
    ]


def _format_totals(measures: Measures, display: Display) -> dict[str, str]:
    """Return a plan's buses, aides, distance, average ride and longest ride as text, by label."""
    distance = display.distance(measures.miles * METERS["miles"])
    return {
        "Buses": f"{measures.buses:,}",
        "Buses with an aide": f"{measures.fleet_cost.aides:,}",
        choice_label(display.distance_unit): f"{distance:,.1f}",
        "Average ride": f"{measures.average_ride_minutes:.1f} min",
        "Longest ride": f"{measures.longest_ride_minutes:.0f} min",
    }
