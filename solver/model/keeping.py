"""The three ways to improve on what a district runs today, by what each one keeps."""

from typing import Literal, NamedTuple

Keeping = Literal["routes", "stops", "nothing"]
NEW_STOP = "new stop"
"""The kind of warning that lists the students who could not keep today's stop."""


class Choice(NamedTuple):
    """How one way to improve on today's routes is offered to the planner."""

    title: str
    description: str
    scenario_name: str


CHOICES: dict[Keeping, Choice] = {
    "routes": Choice(
        "Keep stops and routes", "Fix what is broken, and change little else.", "Today, fixed"
    ),
    "stops": Choice(
        "Keep only the stops", "Build new routes to the stops that families know.", "New routes"
    ),
    "nothing": Choice("Start afresh", "Choose new stops, and build new routes.", "Fresh start"),
}
