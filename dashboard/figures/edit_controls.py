"""The side panel's controls for changing a plan. Each holds the edit that it stands for."""

from typing import Any

from dashboard.state.shown_plan import ShownPlan
from solver.model.groups import groups_by_school
from solver.model.plan import Trip
from solver.model.wording import counted


def trip_controls(shown: ShownPlan, trip: Trip) -> list[dict[str, Any]]:
    own, _ = shown.trips[trip.key]
    move = {"do": "move_trip", "trip": trip.key}
    names = dict.fromkeys(kind.name for kind in shown.scenario.rules.fleet(shown.district))
    is_typed = len(names) > 1
    types = [
        {"label": name, "edit": {"do": "change_type", "bus": own.key, "type": name}}
        for name in names
        if name != own.type
    ]
    buses = [
        {
            "label": f"Bus {bus.id} ({counted(len(bus.trips), 'trip')})"
            + f", {bus.type}" * is_typed,
            "edit": {**move, "to": bus.key},
        }
        for bus in shown.plan.buses
        if bus is not own
    ]
    return [
        {"label": "Best buses…", "preview": {**move, "to": None}, "suggests": True},
        {
            "label": "Move trip to…",
            "previews": True,
            "options": [*buses, {"label": "A new bus", "edit": {**move, "to": None}}],
        },
        *([{"label": "Change type…", "options": types}] if is_typed else []),
        {
            "label": "Unlock" if trip.locked else "Lock",
            "edit": {"do": "lock", "trip": trip.key, "locked": not trip.locked},
        },
    ]


def stop_controls(shown: ShownPlan, trip: Trip, position: int) -> list[dict[str, Any]]:
    return [*_move_controls(shown, trip, position), *_side_controls(shown, trip, position)]


def _side_controls(shown: ShownPlan, trip: Trip, position: int) -> list[dict[str, Any]]:
    stop = shown.district.stop(*trip.stop_of(trip.visits[position]))
    approach = shown.approach(trip, position)
    if not (stop.curb_side or shown.travel.must_cross(approach)):
        return []
    edit = {"do": "forbid_crossing", "stop": stop.key, "forbidden": not stop.curb_side}
    return [{"label": "Allow crossing" if stop.curb_side else "Forbid crossing", "edit": edit}]


def _move_controls(shown: ShownPlan, trip: Trip, position: int) -> list[dict[str, Any]]:
    if trip.locked:
        return []
    (school, stop), halts = trip.stop_of(trip.visits[position]), trip.halts()
    number, halt = next((n, own) for n, own in enumerate(halts) if position in own)
    group = groups_by_school(shown.district, shown.scenario.rules)[school]
    alone = {
        "do": "move_stop",
        "trip": trip.key,
        "stop": shown.district.stop(school, stop).key,
        "both_ways": True,
    }
    move = {**alone, "whole_halt": True}

    def menu(label: str, edit: dict[str, Any]) -> list[dict[str, Any]]:
        options = [
            {
                "label": f"Trip {other.id}, bus {bus.id} ({other.students} students)",
                "edit": {**edit, "to": other.key},
            }
            for bus, other in shown.plan.trips()
            if other.school in group and other is not trip and not other.locked
        ]
        return [{"label": label, "previews": True, "options": options}] if options else []

    steps = [
        {
            "label": label,
            "edit": {**move, "to": trip.key, "position": halt[0] + way * len(halts[at])},
        }
        for label, way in (("Earlier", -1), ("Later", 1))
        if 0 <= (at := number + way) < len(halts)
    ]
    only = f"Move only {shown.district.school(school).name} to…"
    best = {"label": "Best trips…", "preview": {**move, "to": trip.key}, "suggests": True}
    return [best, *menu("Move stop to…", move), *menu(only, alone) * (len(halt) > 1), *steps]
