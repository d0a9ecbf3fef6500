"""The one selection that the map, the timeline, the table and the side panel share."""

from typing import TypedDict

from dashboard.figures.showing import Showing


class Selection(TypedDict, total=False):
    """A trip, and with it its bus; and the place of a stop, if one was clicked."""

    trip: str
    place: int


def selected_trip(shown: Showing | None, selection: Selection | None) -> str | None:
    trip = (selection or {}).get("trip")
    return trip if shown and trip in shown.trips else None
