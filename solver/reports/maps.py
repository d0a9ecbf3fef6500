"""The printed maps: the whole plan, one bus's day, and one trip for its driver."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import pairwise

import numpy as np
from markupsafe import Markup

from solver.model.arrays import Array
from solver.model.outliers import far_places
from solver.model.plan import Bus, Trip
from solver.reports.backdrop import Backdrop
from solver.reports.labels import Labels
from solver.reports.lines import BlurredLines, Lines
from solver.reports.palette import school_colors, trip_color
from solver.reports.projection import Frame, Projection
from solver.reports.report_data import ReportData
from solver.reports.svg import INK, QUIET, line, outline, picture, tag, text

MOST_NAMED_SCHOOLS = 30
TRIP_MAP_SIZE = 300
ROUTE, ARROW_GAP = "#1b6fae", 55


class Maps:
    def __init__(self, data: ReportData, *, exact: bool) -> None:
        projection = Projection(data.scenario)
        self.data, self.exact = data, exact
        self.lines = (Lines if exact else BlurredLines)(data, projection)
        self.colors = school_colors(data.district)
        self._backdrop = Backdrop(data, projection)

    @cached_property
    def trip_lines(self) -> dict[str, Array]:
        """For the period that the board is shown."""
        data, lines, trips = self.data, {}, list(self.data.shown.trips())
        for number, (bus, trip) in enumerate(trips):
            data.progress.checkpoint(0.7 * number / len(trips))
            lines[trip.id] = self.lines.through(self._route(bus, trip), bus.period)
        return lines

    @cached_property
    def extent(self) -> Array:
        """The points that a map of everything must show. A stray place is left off it."""
        far = far_places(self.data.district)
        return np.asarray(self.lines.points[: len(far)][~far])

    @property
    def caption(self) -> str:
        shown = (
            "Each dot is a stop."
            if self.exact
            else "To protect students, stops are not shown, and the lines only sketch the routes."
        )
        shared = ", or slate if schools share it" * self.data.shown.has_shared_trips
        told = f"Each line is a trip, in the color of its school{shared}. {shown}"
        return f"{told} {self.data.street_credit}".strip()

    def whole(self, frame: Frame, size: float, *, faint: bool = False) -> Markup:
        district, trips = self.data.district, [trip for _, trip in self.data.shown.trips()]
        width = size * float(np.clip(1.5 / np.sqrt(len(trips)), 0.055, 0.2))
        lines = [
            line(
                outline(frame.place(self.trip_lines[trip.id])),
                trip_color(self.colors, trip),
                width,
                stroke_opacity="0.16" if faint else "0.85",
            )
            for trip in trips
        ]
        if self.exact and not faint:
            spots = frame.place(self.lines.points[len(district.schools) : district.yard_place])
            lines.append(_dots(spots, 1.8 * width))
        labels, scale = self._labels(frame, size)
        ids = [school.id for school in district.served_schools]
        schools = self._schools(frame, labels, ids, faint=faint)
        return self._picture(frame, "Every trip", *lines, *schools, scale)

    def day(self, bus: Bus, width: float, height: float, size: float) -> Markup:
        """Its trips, numbered in the order of driving, and dashes for the drives between them."""
        drawn = [self.trip_lines[trip.id] for trip in bus.trips]
        frame = Frame(np.concatenate(drawn), width, height, 2.5 * size)
        (labels, scale), dashes = self._labels(frame, size), f"{size / 8:.1f} {size / 3:.1f}"
        parts = [
            line(
                outline(frame.place(self.deadhead(bus, *pair))),
                QUIET,
                size / 8,
                stroke_dasharray=dashes,
            )
            for pair in pairwise(bus.trips)
        ]
        numbers = []
        for number, (trip, own) in enumerate(zip(bus.trips, drawn, strict=True), start=1):
            color, placed = trip_color(self.colors, trip), frame.place(own)
            parts.append(line(outline(placed), color, size / 4))
            # Near the middle, since its end would be someone's stop.
            spots = [_along(placed, share) for share in (0.5, 0.35, 0.65, 0.2, 0.8)]
            at = next((spot for spot in spots if _room_for_number(spot, labels)), spots[0])
            numbers.append(_numbered(at, number, color, size))
        schools = self._schools(frame, labels, [own for t in bus.trips for own in t.schools])
        return self._picture(frame, f"Bus {bus.id}", *parts, *schools, *numbers, scale)

    def deadhead(self, bus: Bus, earlier: Trip | None, later: Trip | None) -> Array:
        """The drive between two trips of the shown period. None is the yard."""
        yard = self.data.scenario.rules.yard_place(self.data.district, bus.yard) or 0
        route, ends = [], []
        for trip, end in (earlier, -1), (later, 0):
            route.append(self._route(bus, trip)[end] if trip else yard)
            ends.append(self.trip_lines[trip.id][end] if trip else self.lines.points[yard])
        return np.vstack([ends[0], self.lines.through(route, bus.period), ends[1]])

    def trip(self, bus: Bus, trip: Trip) -> Markup:
        """Dark on light, for an office printer."""
        district = self.data.district
        places = trip.places(district, bus.period)
        route = self.lines.through(self._route(bus, trip), bus.period)
        frame = Frame(
            np.vstack([route, self.lines.points[places]]), TRIP_MAP_SIZE, TRIP_MAP_SIZE, 24
        )
        halts = np.array(trip.stop_places(district))[[halt[0] for halt in trip.halts()]]
        labels, scale = self._labels(frame, 11 if len(halts) < 25 else 9)
        stops = frame.place(self.lines.points[halts])
        spots = [_spot_for_number(at, labels) for at in stops]
        leaders = "".join(outline(np.array(pair)) for pair in zip(stops, spots, strict=True))
        numbers = [
            _numbered(at, number, INK, labels.size)
            for number, at in enumerate(spots, start=bus.first_number(trip))
        ]
        return self._picture(
            frame,
            f"Trip {trip.id}",
            line(outline(frame.place(route)), ROUTE, 2.4),
            _arrows(frame.place(route)),
            line(leaders, INK, 0.7),
            _dots(stops, 4),
            *self._schools(frame, labels, trip.schools),
            *numbers,
            *self._backdrop.street_names(frame, route, labels),
            scale,
        )

    def _route(self, bus: Bus, trip: Trip) -> list[int]:
        return self.data.travel.route(self.data.district, bus.period, trip)

    def _labels(self, frame: Frame, size: float) -> tuple[Labels, Markup]:
        """The scale takes its room before any name does."""
        labels = Labels(frame, size)
        return labels, self._backdrop.scale(frame, labels)

    def _schools(
        self, frame: Frame, labels: Labels, ids: Sequence[str], *, faint: bool = False
    ) -> Iterator[Markup]:
        district, ids = self.data.district, list(dict.fromkeys(ids))
        named = len(ids) <= MOST_NAMED_SCHOOLS
        half = labels.size * (0.42 if named else 0.26)
        spots = frame.place(self.lines.points[[district.school_places[own] for own in ids]])
        for school, (x, y) in zip(ids, spots.tolist(), strict=True):
            labels.reserve(x, y, half)
            square = {"x": x - half, "y": y - half, "width": 2 * half, "height": 2 * half}
            # So many squares would be taken for buses.
            color, edge = ("#c2c8ca", "none") if faint and not named else (self.colors[school], INK)
            yield tag("rect", **square, fill=color, stroke=edge, stroke_width=half / 3)
        for school, (x, y) in zip(ids, spots.tolist(), strict=True):
            if named:
                yield labels.beside(district.school(school).name, x, y, half)

    def _picture(self, frame: Frame, about: str, *parts: Markup) -> Markup:
        under = self._backdrop.draw(frame)
        return picture(frame.width, frame.height, f"Map: {about}", *under, *parts)


def _along(line: Array, share: float) -> Array:
    reached = np.append(0, np.cumsum(np.hypot(*np.diff(line, axis=0).T)))
    return np.array([np.interp(share * reached[-1], reached, axis) for axis in line.T])


def _arrows(route: Array) -> Markup:
    """Arrowheads at even steps, to show which way a line is driven."""
    length, heads = np.hypot(*np.diff(route, axis=0).T).sum(), []
    for reached in np.arange(ARROW_GAP / 2, length, ARROW_GAP):
        tail, tip = (complex(*_along(route, (reached + ahead) / length)) for ahead in (-2, 2))
        way = (tip - tail) / (abs(tip - tail) or 1)
        corners = np.array([tip - way * (4 + 3.5j), tip, tip - way * (4 - 3.5j)])
        heads.append(outline(np.column_stack([corners.real, corners.imag])))
    return line("".join(heads), ROUTE, 1.6)


def _dots(spots: Array, width: float) -> Markup:
    return line("".join(f"M{x:.1f} {y:.1f}h.01" for x, y in spots.tolist()), INK, width)


def _room_for_number(at: Array, labels: Labels) -> bool:
    return labels.claim(*(at - 0.66 * labels.size), *(at + 0.66 * labels.size))


def _spot_for_number(at: Array, labels: Labels) -> Array:
    """The nearest room for a stop's number, which is on the stop unless others crowd it."""
    for ring in range(TRIP_MAP_SIZE // int(labels.size)):
        turns = np.linspace(0, 2 * np.pi, max(1, 6 * ring), endpoint=False)
        for spot in at + 0.8 * labels.size * ring * np.c_[np.cos(turns), np.sin(turns)]:
            if _room_for_number(spot, labels):
                return np.asarray(spot)
    return at


def _numbered(at: Array, number: int, color: str, size: float) -> Markup:
    x, y = at.tolist()
    disc = tag(
        "circle", cx=x, cy=y, r=0.68 * size, fill="#fff", stroke=color, stroke_width=size / 9
    )
    return disc + text(str(number), x, y + 0.29 * size, 0.88 * size, font_weight=700)
