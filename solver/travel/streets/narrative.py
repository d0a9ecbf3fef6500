"""Valhalla's manoeuvres, as the instructions that a driver reads."""

import re
from typing import Any

from solver.travel.interface import Turn

Manoeuvre = dict[str, Any]

# Valhalla's types of manoeuvre.
STARTS, ARRIVALS, U_TURNS = (1, 2, 3), (4, 5, 6), (12, 13)
GOING_ON = 7, 8
ENTERING_ROUNDABOUT, LEAVING_ROUNDABOUT = 26, 27
PLAIN_TURNS = 9, 10, 11, 14, 15, 16


def turns_of(manoeuvres: list[Manoeuvre], *, is_moving: bool) -> list[Turn]:
    """One leg's instructions. With `is_moving` the bus already faces the way that it will go."""
    steps = [own for own in manoeuvres if own["type"] not in ARRIVALS]
    turns: list[Turn] = []
    for number, step in enumerate(steps):
        street, meters = _street(step), 1000 * step["length"]
        if turns and step["type"] in (*GOING_ON, LEAVING_ROUNDABOUT):
            text = turns[-1].instruction
            if street and street not in text.partition(" Continue on")[0]:
                text = f"{text.partition(' Continue on')[0]} Continue onto {street}."
            turns[-1] = Turn(text, turns[-1].meters + meters)
            continue
        text = step["instruction"].replace("to stay on an unnamed", "onto an unnamed")
        if step["type"] in STARTS and is_moving:
            text = re.sub(r"^Drive \w+", "Go on" if "on" not in text.split() else "Continue", text)
        elif step["type"] == ENTERING_ROUNDABOUT:  # many bear the name of a street that meets them
            text = re.sub(r"^Enter .+? and take", "Enter the roundabout and take", text)
        elif "dead_end" in step:
            end = "" if _is_unnamed(step["dead_end"]) else step["dead_end"]
            text = f"Turn round at the end of {end or 'the street'}."
            if street and street != step["dead_end"]:
                text += f" Continue onto {street}."
        elif (not street and step["type"] in PLAIN_TURNS) or _is_unnamed(street):
            ahead = (name for name in map(_street, steps[number + 1 :]) if not _is_unnamed(name))
            if name := next(filter(None, ahead), ""):
                text = f"{text.removesuffix('.')}, toward {name}."
        turns.append(Turn(text, meters))
    return turns


def _street(step: Manoeuvre) -> str:
    return "/".join(step.get("street_names", ()))


def _is_unnamed(street: str) -> bool:
    return street.startswith("an unnamed")
