"""Find a school bus's quickest drives, counting the time that it loses to braking and waiting.

Valhalla's costs for turns and signs cannot be set, so this is Dijkstra's search on a graph of our
own. A vertex is an edge (a block in one direction) with the speed at which the bus enters it. An
arc drives that edge and makes one turn.
"""

from collections import defaultdict
from collections.abc import Iterator
from functools import cache, cached_property
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import dijkstra

from solver.model.arrays import Array
from solver.model.district import Point
from solver.travel.streets.cache import cache_key
from solver.travel.streets.delays import BUS_LOOP_SECONDS
from solver.travel.streets.engine import LOCAL_ACCESS_PENALTY_SECONDS, Location
from solver.travel.streets.saved_networks import SavedNetwork

TICKS_PER_SECOND = 50
DECIMETER_LIMIT, PENALTY_LIMIT = 2**23, 2**8
TICK_WEIGHT = DECIMETER_LIMIT * PENALTY_LIMIT
"""The search adds up only one number, so a weight holds three, as the digits of a whole number.

From the most significant, they are the ticks of time with any penalties, the number of penalties,
and the decimeters. A float holds all of them exactly.
"""
PENALTY_SECONDS = 60
"""A penalty counts as this much in the choice of a route, but is no part of its time.

Turning in a school's bus loop gets one, because the map does not show how much room it has.
Railroad crossings get those in `delays.py`, and turnarounds those in `turning_costs.py`.
"""
LOCAL_ACCESS_PENALTIES = LOCAL_ACCESS_PENALTY_SECONDS // PENALTY_SECONDS
USUAL_PENALTIES = 6
"""Few drives have more penalties than this, so the search for a drive first looks only so far."""
SEARCHES_AT_ONCE = 10
SAME_POINT_METERS = 1e-6


class Position(NamedTuple):
    """A point on an edge where a drive may start or end."""

    edge: int
    meters_along: float
    loop_weight: float = 0
    """The weight of turning around in a school's bus loop, if this position requires that."""


class Stretch(NamedTuple):
    """The part of one edge that a drive covers."""

    edge: int
    start_meters: float
    end_meters: float

    @property
    def meters(self) -> float:
        """Return the stretch's length."""
        return self.end_meters - self.start_meters


class Graph(NamedTuple):
    """The search graph. Its vertices are sorted by their edges."""

    arcs: sparse.csr_array
    edges: Array
    speeds: Array
    turn_vertices: Array
    """The vertex that each turn leads to."""


class Router:
    """Finds drives on a network's timed streets."""

    def __init__(self, network: SavedNetwork) -> None:
        assert network.timed is not None
        self.streets, self._file = network.timed, network.folder / network.timed_name
        # Each new plan joins the same stops by other drives, so their two ends are weighed once.
        self._departures = cache(self._find_departures)
        self._arrivals_at = cache(lambda ends: self._arrivals([list(ends)]))

    @property
    def tables_folder(self) -> Path:
        """Where the tables of drives on these streets are cached."""
        return self._file.with_suffix("")

    def cache_key(self, *parts: object) -> str:
        """Return a key for something that is calculated from these streets and these values."""
        return cache_key(self._file.name, *parts)

    def matrix(self, sources: list[Location], targets: list[Location]) -> Array:
        """Return the drive from every source to every target, or NaN where there is no route.

        The array's axes are source, target, and a pair of seconds and meters. It takes one search
        for each source or for each target, whichever are fewer. Weights are whole numbers, so both
        ways give exactly the same drives.
        """
        starts = [self._starts(source) for source in sources]
        ends = [self._ends(target) for target in targets]
        weights = self._weights_within_edges(starts, ends)
        if len(targets) < len(sources):
            return _seconds_and_meters(np.minimum(weights, self._search_backward(starts, ends)))
        columns, _, vertices, last_weights = self._arrivals(ends)
        arcs, first_source = self._arcs_with_sources(starts), len(self.graph.edges)
        for first in range(0, len(sources), SEARCHES_AT_ONCE):
            rows = np.arange(first, min(first + SEARCHES_AT_ONCE, len(sources)))
            reached = dijkstra(arcs, indices=first_source + rows)[:, vertices] + last_weights
            np.minimum.at(weights, (rows[:, None], columns), reached)
        return _seconds_and_meters(weights)

    def stretches(self, source: Location, target: Location, seconds: float) -> list[Stretch]:
        """List the parts of edges that one drive covers, or nothing if there is no route.

        `seconds` is the drive's time in `matrix`, which tells the search how far to look.
        """
        starts, ends = self._starts(source), self._ends(target)
        arcs, origin = self._arcs_with_sources([starts]), len(self.graph.edges)
        _, end_indexes, vertices, last_weights = self._arrivals_at(tuple(ends))
        direct = [
            (
                self._weight_within_edge(start, end),
                [Stretch(start.edge, start.meters_along, end.meters_along)],
            )
            for start in starts
            for end in ends
            if _is_ahead(start, end)
        ]
        for limit in float(_weight(seconds + 1, 0, USUAL_PENALTIES)), np.inf:
            reached, previous = dijkstra(
                arcs, indices=origin, limit=limit, return_predecessors=True
            )
            totals = reached[vertices] + last_weights
            weight, stretches = min(direct, default=(np.inf, []))
            if totals.min(initial=np.inf) < weight:
                best = totals.argmin()
                path = [vertices[best]]
                while previous[path[-1]] != origin:
                    path.append(previous[path[-1]])
                weight = totals[best]
                stretches = self._stretches_of(starts, path[::-1], ends[end_indexes[best]])
            if weight <= limit:
                break
        return stretches

    def line(self, stretches: list[Stretch]) -> list[Point]:
        """Return the longitudes and latitudes along a drive's stretches."""
        first, *others = (self.streets.line(*stretch) for stretch in stretches)
        return first + [point for line in others for point in line[1:]]

    def whole_line(self, edge: int) -> list[Point]:
        """Return the longitudes and latitudes along all of an edge."""
        return self.streets.line(edge, 0, self.streets.meters[edge])

    def turns_in_loop(self, location: Location, stretch: Stretch) -> bool:
        """Return whether a drive's first or last stretch faces away from a school's own curb."""
        edge = self.streets.original_edges[stretch.edge]
        return "heading" in location and bool(edge != location["edge"])

    @cached_property
    def graph(self) -> Graph:
        """Build the search graph from the streets' turns."""
        streets = self.streets
        entries, turn_vertices = np.unique(
            streets.turn_edges[1] + 1j * streets.turn_speeds, return_inverse=True
        )
        edges, speeds = entries.real.astype(int), entries.imag
        vertices, turns = _matches(edges, streets.turn_edges[0])
        weights = self._turn_weights(turns, 0, speeds[vertices])
        indexes = vertices.astype(np.int32), turn_vertices[turns].astype(np.int32)
        arcs = sparse.csr_array((weights, indexes), shape=(len(edges), len(edges)))
        return Graph(arcs, edges, speeds, turn_vertices)

    @cached_property
    def _reversed_arcs(self) -> sparse.csr_array:
        return sparse.csr_array(self.graph.arcs.T)

    @cached_property
    def _twins(self) -> dict[int, list[int]]:
        """Map each edge that has usable twins (see `turns.py`) to them."""
        originals, twins = self.streets.original_edges, defaultdict(list)
        is_twin = originals != np.arange(len(originals))
        for edge in np.flatnonzero(is_twin & self.streets.is_usable).tolist():
            twins[int(originals[edge])].append(edge)
        return dict(twins)

    def _positions(self, location: Location) -> Iterator[Position]:
        """Yield a location's position for each way that the bus may face there."""
        edge, meters_along = location["edge"], location["meters_along"]
        yield Position(edge, meters_along)
        opposite = Position(edge ^ 1, float(self.streets.meters[edge]) - meters_along)
        if "heading" not in location:
            yield opposite
        elif location.get("has_bus_loop"):
            yield opposite._replace(loop_weight=float(_weight(BUS_LOOP_SECONDS, 0, 1)))

    def _starts(self, location: Location) -> list[Position]:
        """List the positions from which a bus may leave a location."""
        return [start for start in self._positions(location) if self.streets.is_usable[start.edge]]

    def _ends(self, location: Location) -> list[Position]:
        """List the positions at which a bus may reach a location, on its edge or on a twin."""
        return [
            end._replace(edge=edge)
            for end in self._positions(location)
            for edge in (end.edge, *self._twins.get(end.edge, ()))
            if self.streets.is_usable[edge]
        ]

    def _turn_weights(self, turns: Array, meters_along: Any, speeds: Any) -> Array:
        """Weigh driving on to each turn and making it, from a point on the edge before it."""
        streets = self.streets
        edges, next_edges = streets.turn_edges[:, turns]
        span = meters_along, streets.meters[edges]
        seconds = streets.seconds(edges, span, (speeds, streets.turn_speeds[turns]))
        enters_local = streets.is_local[next_edges] & ~streets.is_local[edges]
        penalties = LOCAL_ACCESS_PENALTIES * enters_local + streets.turn_penalties[turns]
        penalties += streets.penalties(edges, span)
        weights = _weight(seconds + streets.turn_seconds[turns], span[1] - span[0], penalties)
        return np.maximum(weights, 1)  # SciPy takes a weight of 0 for no arc at all

    def _find_departures(self, start: Position) -> dict[int, float]:
        """Map each vertex that a bus can reach first from a standstill to that arc's weight."""
        _, turns = _matches(np.array([start.edge]), self.streets.turn_edges[0])
        weights = self._turn_weights(turns, start.meters_along, 0) + start.loop_weight
        return dict(zip(self.graph.turn_vertices[turns].tolist(), weights.tolist(), strict=True))

    def _arcs_with_sources(self, starts: list[list[Position]]) -> sparse.csr_array:
        """Return the graph's arcs, with one more vertex at the end for each source's `starts`."""
        return _with_new_vertices(self.graph.arcs, len(starts), *self._first_arcs(starts))

    def _first_arcs(self, starts: list[list[Position]]) -> tuple[Array, Array, Array]:
        """List every way to begin a drive, as arrays of the source's index, vertex and weight."""
        rows: list[int] = []
        vertices: list[int] = []
        weights: list[float] = []
        for row, positions in enumerate(starts):
            for departures in map(self._departures, positions):
                rows += [row] * len(departures)
                vertices += departures
                weights += departures.values()
        return np.array(rows, int), np.array(vertices, int), np.array(weights, float)

    def _search_backward(self, starts: list[list[Position]], ends: list[list[Position]]) -> Array:
        """Weigh the drives that leave their edge, with one search from each target."""
        columns, _, last_vertices, last_weights = self._arrivals(ends)
        # SciPy takes a weight of 0 for no arc at all, so 1 is added here and taken off below.
        arcs = _with_new_vertices(
            self._reversed_arcs, len(ends), columns, last_vertices, last_weights + 1
        )
        rows, vertices, first_weights = self._first_arcs(starts)
        weights = np.full((len(starts), len(ends)), np.inf)
        for first in range(0, len(ends), SEARCHES_AT_ONCE):
            batch = np.arange(first, min(first + SEARCHES_AT_ONCE, len(ends)))
            reached = dijkstra(arcs, indices=len(self.graph.edges) + batch)[:, vertices]
            np.minimum.at(weights, (rows, batch[:, None]), reached + first_weights - 1)
        return weights

    def _arrivals(self, ends: list[list[Position]]) -> tuple[Array, Array, Array, Array]:
        """List every way to finish a drive: from a vertex, to a standstill at one of the `ends`.

        Returns four arrays: the index of the target, the index of the position among all of the
        targets' positions, the vertex and the weight.
        """
        targets = np.repeat(np.arange(len(ends)), [len(positions) for positions in ends])
        all_ends = [end for positions in ends for end in positions]
        edges, meters, loop_weights = np.reshape(all_ends, (-1, 3)).T
        indexes, vertices = _matches(edges.astype(int), self.graph.edges)
        end_speeds = self.graph.speeds[vertices], 0
        last_edges, span = self.graph.edges[vertices], (0, meters[indexes])
        seconds = self.streets.seconds(last_edges, span, end_speeds)
        penalties = self.streets.penalties(last_edges, span)
        weights = _weight(seconds, meters[indexes], penalties) + loop_weights[indexes]
        return targets[indexes], indexes, vertices, weights

    def _weights_within_edges(
        self, starts: list[list[Position]], ends: list[list[Position]]
    ) -> Array:
        """Return a table of the weights of drives that never leave their edge, or else infinity."""
        ends_by_edge = defaultdict(list)
        for column, positions in enumerate(ends):
            for end in positions:
                ends_by_edge[end.edge].append((column, end))
        weights = np.full((len(starts), len(ends)), np.inf)
        for row, positions in enumerate(starts):
            for start in positions:
                for column, end in ends_by_edge[start.edge]:
                    if _is_ahead(start, end):
                        weight = self._weight_within_edge(start, end)
                        weights[row, column] = min(weights[row, column], weight)
        return weights

    def _weight_within_edge(self, start: Position, end: Position) -> float:
        """Weigh the drive from a standstill to another one, farther along the same edge."""
        meters = end.meters_along - start.meters_along
        loop_weight = start.loop_weight + end.loop_weight
        if meters < SAME_POINT_METERS:
            return loop_weight
        span = start.meters_along, end.meters_along
        seconds = self.streets.seconds(start.edge, span, (0, 0))
        return (
            float(_weight(seconds, meters, self.streets.penalties(start.edge, span))) + loop_weight
        )

    def _stretches_of(
        self, starts: list[Position], path: list[int], end: Position
    ) -> list[Stretch]:
        """List a drive's stretches, given its vertices and the positions it may have left from."""
        meters = self.streets.meters
        start = min(starts, key=lambda start: self._departures(start).get(path[0], np.inf))
        whole_edges = self.graph.edges[path[:-1]].tolist()
        return [
            Stretch(start.edge, start.meters_along, meters[start.edge]),
            *(Stretch(edge, 0, meters[edge]) for edge in whole_edges),
            Stretch(end.edge, 0, end.meters_along),
        ]


def _with_new_vertices(
    arcs: sparse.csr_array, count: int, tails: Array, heads: Array, weights: Array
) -> sparse.csr_array:
    """Add `count` vertices to a graph, with arcs from them. `tails` is sorted, and starts at 0."""
    size = arcs.shape[0] + count
    row_ends = arcs.nnz + np.searchsorted(tails, np.arange(count), "right")
    indexes = np.append(arcs.indices, heads.astype(np.int32))
    row_starts = np.append(arcs.indptr, row_ends.astype(np.int32))
    return sparse.csr_array((np.append(arcs.data, weights), indexes, row_starts), (size, size))


def _is_ahead(start: Position, end: Position) -> bool:
    """Return whether a bus can drive from one position to another without leaving its edge."""
    return start.edge == end.edge and end.meters_along > start.meters_along - SAME_POINT_METERS


def _matches(values: Array, sorted_values: Array) -> tuple[Array, Array]:
    """Return the two indexes of every pair of equal entries, one from each array."""
    firsts = np.searchsorted(sorted_values, values)
    counts = np.searchsorted(sorted_values, values, "right") - firsts
    indexes = np.repeat(np.arange(len(values)), counts)
    return indexes, np.arange(len(indexes)) + (firsts + counts - np.cumsum(counts))[indexes]


def _weight(seconds: Any, meters: Any, penalties: Any = 0) -> Array:
    """Pack a drive's time, length and number of penalties into one number."""
    ticks = np.round(TICKS_PER_SECOND * (seconds + PENALTY_SECONDS * penalties))
    return np.asarray(TICK_WEIGHT * ticks + DECIMETER_LIMIT * penalties + np.round(10 * meters))


def _seconds_and_meters(weights: Array) -> Array:
    """Unpack weights into pairs of seconds, without penalties, and meters. Infinity gives NaN."""
    ticks, rest = np.divmod(np.where(np.isinf(weights), np.nan, weights), TICK_WEIGHT)
    penalties, decimeters = np.divmod(rest, DECIMETER_LIMIT)
    seconds = ticks / TICKS_PER_SECOND - PENALTY_SECONDS * penalties
    return np.stack([seconds, decimeters / 10], axis=-1)
