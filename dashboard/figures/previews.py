"""A move's effect in the side panel's lines, each with the button that makes it."""

from typing import Any

from dashboard.figures.lines import Line, line
from dashboard.state.shown_plan import ShownPlan
from solver.model.district import PERIOD_NAMES
from solver.model.wording import counted
from solver.scenarios.moves import Mover, StopMove, TripMove
from solver.scenarios.previews import Effect, best_moves, effect_of

MOST_FAULTS = 2


def preview_lines(shown: ShownPlan, move: StopMove | TripMove, *, suggests: bool) -> list[Line]:
    mover = Mover(shown.scenario, shown.travel)
    options = (
        best_moves(mover, move) if suggests else [(move, effect_of(mover, mover.buses_after(move)))]
    )
    lines = [line("option", group=_option(shown, *own)) for own in options]
    if suggests and options and options[0][1].broken:
        lines.insert(
            0, line("fault", "No other bus can take it within the rules. These come nearest:")
        )
    return lines or [line("note", "There is nowhere else for it to go.")]


def _option(shown: ShownPlan, move: StopMove | TripMove, effect: Effect) -> list[Line]:
    minutes = effect.driving_seconds / 60
    notes = [f"{abs(minutes):.1f} min {'more' if minutes > 0 else 'less'} driving."]
    if isinstance(move, StopMove):
        title, edit = f"To bus {shown.trips[move.to][0].id}, trip {move.to}", {"do": "move_stop"}
        notes[:0] = _new_times(shown, move, effect)
    else:
        number, edit = effect.buses[-1].id, {"do": "move_trip"}
        title = f"To bus {number}" if move.to else f"To one more bus, number {number}"
        was, time = shown.trips[move.trip][1].start, shown.preferences.time
        now = next(own.start for own in effect.buses[-1].trips if own.id == move.trip)
        notes.insert(
            0,
            f"It starts at {time(now)}"
            + (f", not {time(was)}." if time(now) != time(was) else ", as now."),
        )
    if effect.switching:
        students = counted(abs(effect.switching), "student")
        more = (
            "would go home on another bus"
            if effect.switching > 0
            else "would get one bus both ways"
        )
        notes.append(f"{students} {more}.")
    if not effect.broken:
        notes.append(
            f"It mends {counted(effect.mended, 'broken rule')}."
            if effect.mended
            else "It breaks no rule."
        )
    button: dict[str, Any] = {
        "label": "Move anyway" if effect.broken else "Move",
        "edit": edit | move._asdict(),
    }
    return [
        line("towards", title, controls=[button]),
        line("note", " ".join(notes)),
        *(line("fault", own) for own in effect.broken[:MOST_FAULTS]),
    ]


def _new_times(shown: ShownPlan, move: StopMove, effect: Effect) -> list[str]:
    key = move.school or shown.trips[move.trip][1].school, move.stop
    return [
        f"{PERIOD_NAMES[bus.period].capitalize()}: {shown.preferences.time(visit.arrive)}, with "
        f"{trip.students} of {bus.seats} seats taken."
        for bus in effect.buses
        for trip in bus.trips
        for visit in trip.visits
        if trip.key(visit) == key
    ]
