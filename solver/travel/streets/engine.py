"""Run the Valhalla router in this process, and ask it for times and routes."""

import json
from pathlib import Path
from threading import Lock
from typing import Any

import numpy as np

from solver.model.arrays import Array
from solver.model.district import Point
from solver.model.errors import InputError
from solver.model.units import METERS
from solver.runtime.cache_files import is_folder_intact
from solver.runtime.progress import Progress
from solver.travel.streets.approaches import Approach
from solver.travel.streets.cache import cache_key
from solver.travel.streets.saved_networks import SavedNetwork
from solver.travel.streets.tiles import start_valhalla

HEADING_TOLERANCE_DEGREES = 85
"""This is wide because it need only tell a street's two directions apart, however it bends."""
ANY_DEPARTURE = {"type": 1, "value": "2025-09-08T08:00"}
"""An arbitrary departure time. Nothing in the network depends on the time.

Given one, Valhalla searches forward only, as it does for a matrix. Its search from both ends misses
some routes, and turns around in mid-street on others.
"""
LOCAL_ACCESS_PENALTY_SECONDS = 1800
"""Valhalla's penalty for entering a street for local access only. It is not driving time."""
NO_ROUTE_ERRORS = (
    "No path could be found",
    "No suitable edges",
    "unconnected regions",
    "match algorithm failed",
)
"""What Valhalla says when there is no route. Any other error is a failure, and is never cached."""

Location = dict[str, Any]
"""A point and heading in the form that Valhalla's requests take.

It also has the "edge" and "meters_along" of its approach, and may have "has_bus_loop". Only
`router.py` reads those.
"""
LocationId = tuple[float, ...]


def location_at(point: Point) -> Location:
    """Describe a point on a street's center line, where a bus may stop, for the Valhalla router.

    It is made to snap to exactly that street. Valhalla would otherwise prefer a nearby street that
    connects to more others.
    """
    return {
        "lon": point[0],
        "lat": point[1],
        "search_cutoff": 5,
        "node_snap_tolerance": 0,
        "minimum_reachability": 0,
        "search_filter": {
            "max_road_class": "trunk",
            "exclude_bridge": True,
            "exclude_tunnel": True,
        },
    }


def valhalla_location(approach: Approach) -> Location:
    """Describe where a bus stops, and the way it faces (`approach`), for the Valhalla router."""
    location = location_at((approach.x, approach.y))
    location |= {"edge": approach.edge, "meters_along": approach.meters_along}
    if approach.heading is not None:
        location |= {"heading": approach.heading, "heading_tolerance": HEADING_TOLERANCE_DEGREES}
    return location


def location_id(location: Location) -> LocationId:
    """Return the numbers that tell a location from any other on its network."""
    return (
        location["lon"],
        location["lat"],
        location["edge"],
        location["meters_along"],
        location.get("heading", -1),
        location.get("has_bus_loop", False),
    )


def edge_of(location: LocationId) -> int:
    return int(location[2])


class Engine:
    """Valhalla on one street network. It builds its tiles and starts at the first request."""

    def __init__(
        self, network: SavedNetwork, streets_name: str, top_speed_mph: float, progress: Progress
    ) -> None:
        """Errors call the `network` by the name of the district's street file, `streets_name`."""
        import valhalla

        self.network = network
        self._streets_name, self._progress = streets_name, progress
        self.folder = network.folder / cache_key(valhalla.__version__)
        """Where this version of Valhalla's tiles, tables and routes are cached."""
        self.costing: dict[str, float] = {
            "top_speed": round(top_speed_mph * METERS["miles"] / 1000),
            "destination_only_penalty": LOCAL_ACCESS_PENALTY_SECONDS,
        }
        """Valhalla's costing options for the bus."""
        self._actor: Any = None
        self._lock = Lock()

    @property
    def tables_folder(self) -> Path:
        """Where this bus's tables of drives are cached."""
        return self.folder / self.cache_key()

    def cache_key(self, *parts: object) -> str:
        """Return a key for something that is calculated for this bus from these values."""
        return cache_key(self.costing, *parts)

    def matrix(self, sources: list[Location], targets: list[Location]) -> Array:
        """Return the drive from every source to every target, or NaN where there is no route.

        The array's axes are source, target, and a pair of seconds and meters.
        """
        if len(sources) > len(targets):  # Valhalla would search backward, and get it wrong
            size = len(targets)
            batches = [sources[start : start + size] for start in range(0, len(sources), size)]
            return np.concatenate([self.matrix(batch, targets) for batch in batches])
        answer = self._request("matrix", sources=sources, targets=targets, verbose=False)
        if answer is None:
            return np.full((len(sources), len(targets), 2), np.nan)
        seconds = np.array(answer["sources_to_targets"]["durations"], float)
        kilometers = np.array(answer["sources_to_targets"]["distances"], float)
        kilometers[np.isnan(seconds)] = np.nan  # newer versions give 0 where there is no route
        # Valhalla rounds times down to whole seconds, and the loss would add up along a trip.
        return np.stack([seconds + 0.5 * (kilometers > 0), 1000 * kilometers], axis=-1)

    def route(
        self, locations: list[Location], extra_costing: dict[str, float] | None = None
    ) -> list[dict[str, Any]] | None:
        """Ask the Valhalla router for a route through these locations. Return its legs, or None.

        A leg is the drive from one location to the next. `extra_costing` adds to Valhalla's weights
        for choosing roads, for this one request.
        """
        options = {"bus": self.costing | (extra_costing or {})}
        answer = self._request(
            "route", locations=locations, date_time=ANY_DEPARTURE, costing_options=options
        )
        return None if answer is None else answer["trip"]["legs"]

    def follow(self, line: list[Point]) -> dict[str, Any] | None:
        """Return Valhalla's leg for a line along the streets, or None if it cannot follow it."""
        shape = [{"lon": x, "lat": y} for x, y in line]
        for end in shape[0], shape[-1]:
            end |= {"node_snap_tolerance": 0, "minimum_reachability": 0}
        answer = self._request("trace_route", shape=shape, shape_match="edge_walk")
        return None if answer is None else answer["trip"]["legs"][0]

    def street_at(self, point: Point) -> str:
        """Return the name of the street through a point, or an empty string if there is none."""
        location = {"lon": point[0], "lat": point[1], "minimum_reachability": 0}
        [answer] = self._request("locate", locations=[location], verbose=True)
        if not answer["edges"]:
            return ""
        return "/".join(answer["edges"][0]["edge_info"].get("names", ()))

    def _request(self, action: str, **request: Any) -> Any:
        """Send the Valhalla router a request, and return its answer or None if it finds no route.

        `action` names the request, such as "route" or "matrix".
        """
        with self._lock:
            tiles = self.folder / "tiles"
            # Valhalla reads a tile only when it first needs it, which may be hours from its start.
            if self._actor is None or not is_folder_intact(tiles):
                self._actor = start_valhalla(
                    tiles, self.network.extract, self._streets_name, self._progress
                )
            request = {"costing": "bus", "costing_options": {"bus": self.costing}} | request
            try:
                return json.loads(getattr(self._actor, action)(json.dumps(request)))
            except RuntimeError as error:
                if any(words in str(error) for words in NO_ROUTE_ERRORS):
                    return None
                raise InputError(
                    f"{self._streets_name}: the mapping software failed while finding a route on "
                    f"these streets ({error})."
                ) from None
