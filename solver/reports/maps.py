"""Draw the maps in the documents: every trip, one bus's trips, and one trip for its driver."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import pairwise

import numpy as np
from markupsafe import Markup

from solver.model.arrays import Array
from solver.model.outliers import far_places
from solver.model.plan import Bus, Trip
from solver.reports.backdrop import Backdrop
from solver.reports.board_week import shown_days_title
from solver.reports.labels import Labels
from solver.reports.lines import BlurredLines, Lines
from solver.reports.palette import school_colors, trip_color
from solver.reports.projection import Frame, Projection
from solver.reports.report_data import ReportData
from solver.reports.svg import INK, MUTED, line, path_data, picture, tag, text

MAX_NAMED_SCHOOLS = 30
"""A map with more schools than this marks them without their names."""
TRIP_MAP_SIZE = 300
ROUTE_COLOR = "#1b6fae"
FAINT_SCHOOL_COLOR = "#c2c8ca"
ARROW_SPACING = 55
TRIP_LINES_PROGRESS = 0.7
"""The share of a board document's progress bar that goes to finding the trips' lines."""


class Maps:
    """Draws one plan's maps as SVG. Unless `exact`, they hide where the stops are."""

    def __init__(self, data: ReportData, *, exact: bool) -> None:
        projection = Projection(data.scenario)
        self.data, self.exact = data, exact
        self.lines = Lines(data, projection) if exact else BlurredLines(data, projection)
        self.colors = school_colors(data.district)
        self._backdrop = Backdrop(data, projection)

    @cached_property
    def trip_lines(self) -> dict[str, Array]:
        """Return the points, in meters, of the line to draw for each trip, by trip id.

        Only the morning's trips are included, or the afternoon's if the plan has no morning.
        """
        trips = list(self.data.shown_plan.trips())
        lines = {}
        for index, (bus, trip) in enumerate(trips):
            self.data.progress.checkpoint(TRIP_LINES_PROGRESS * index / len(trips))
            lines[trip.id] = self.lines.line_through(self._route(bus, trip), bus.period)
        return lines

    @cached_property
    def district_points(self) -> Array:
        """Return the points, in meters, that a map of the whole district must fit.

        They are the schools, the stops and the trips' lines, apart from any stray place that lies
        far from the rest, and the trips that go there.
        """
        district = self.data.district
        is_stray = far_places(district)
        points = [self.lines.points[: len(is_stray)][~is_stray]]
        for bus, trip in self.data.shown_plan.trips():
            if not is_stray[trip.places(district, bus.period)].any():
                points.append(self.trip_lines[trip.id])
        return np.concatenate(points)

    @property
    def caption(self) -> str:
        """Return the caption for the map of every trip."""
        data, shown = self.data, self.data.shown_plan
        sentences = ["Each line is one trip, in its school's color."]
        if days := shown_days_title(data, shown.day):
            sentences.insert(0, f"The map shows {days}.")
        whole_day = data.scenario.plan.only(shown.day).during(data.shown_period)
        if len(list(whole_day.trips())) > len(list(shown.trips())):
            sentences.append("Midday trips are not shown.")
        if self.data.shown_plan.has_shared_trips:
            sentences.append("Shared trips are gray.")
        if self.exact:
            sentences.append("Each dot is a stop.")
        else:
            sentences.append("To protect students, stops are not shown and routes are approximate.")
        if self.data.street_credit:
            sentences.append(self.data.street_credit)
        return " ".join(sentences)

    def draw_all_trips(self, frame: Frame, font_size: float, *, faint: bool = False) -> Markup:
        """Draw a map of every school and every morning trip, or afternoon trip if there are none.

        `frame` is the map's area and scale. A `faint` map has pale lines and no stops, to go behind
        the animated buses.
        """
        district = self.data.district
        trips = [trip for _, trip in self.data.shown_plan.trips()]
        line_width = font_size * float(np.clip(1.5 / np.sqrt(len(trips)), 0.055, 0.2))
        opacity = "0.16" if faint else "0.85"
        elements = []
        for trip in trips:
            path = path_data(frame.to_picture(self.trip_lines[trip.id]))
            color = trip_color(self.colors, trip)
            elements.append(line(path, color, line_width, stroke_opacity=opacity))
        if self.exact and not faint:
            stop_points = self.lines.points[len(district.schools) : district.yard_place]
            elements.append(_dots(frame.to_picture(stop_points), 1.8 * line_width))
        labels, scale_bar = self._start_labels(frame, font_size)
        shown_day = district.on(self.data.shown_plan.day)
        school_ids = [school.id for school in shown_day.served_schools]
        elements += self._draw_schools(frame, labels, school_ids, faint=faint)
        return self._with_backdrop(frame, "Every trip", *elements, scale_bar)

    def draw_bus(self, bus: Bus, width: float, height: float, font_size: float) -> Markup:
        """Draw one bus's trips, numbered in driving order, with dashes for the drives between."""
        trip_lines = [self.trip_lines[trip.id] for trip in bus.trips]
        frame = Frame(np.concatenate(trip_lines), width, height, margin=2.5 * font_size)
        labels, scale_bar = self._start_labels(frame, font_size)
        dashes = f"{font_size / 8:.1f} {font_size / 3:.1f}"
        elements = []
        for previous, trip in pairwise(bus.trips):
            if trip.lead_in:
                continue
            path = path_data(frame.to_picture(self.deadhead_line(bus, previous, trip)))
            elements.append(line(path, MUTED, font_size / 8, stroke_dasharray=dashes))
        school_ids = [school_id for trip in bus.trips for school_id in trip.schools]
        # The schools take their places first, so that no trip's number covers one.
        schools = list(self._draw_schools(frame, labels, school_ids))
        badges = []
        for number, trip in enumerate(bus.trips, start=1):
            color = trip_color(self.colors, trip)
            positions = frame.to_picture(self.trip_lines[trip.id])
            elements.append(line(path_data(positions), color, font_size / 4))
            badge_spot = _claim_badge_spot_on_line(positions, labels)
            badges.append(_number_badge(badge_spot, number, color, font_size))
        elements += schools
        return self._with_backdrop(frame, f"Bus {bus.id}", *elements, *badges, scale_bar)

    def deadhead_line(self, bus: Bus, earlier: Trip | None, later: Trip | None) -> Array:
        """Return the line, in meters, of a bus's empty drive from trip `earlier` to trip `later`.

        Pass None for either one if the drive starts or ends at the bus yard. The trips must be in
        the half of the day that maps show, which is the morning if it is planned.
        """
        yard = self.data.scenario.rules.yard_place(self.data.district, bus.yard) or 0
        origin = self._route(bus, earlier)[-1] if earlier else yard
        destination = self._route(bus, later)[0] if later else yard
        # Blurred lines are cut short, so this one is joined to where the trips' lines really end.
        start_point = self.trip_lines[earlier.id][-1] if earlier else self.lines.points[yard]
        end_point = self.trip_lines[later.id][0] if later else self.lines.points[yard]
        between = self.lines.line_through([origin, destination], bus.period)
        return np.vstack([start_point, between, end_point])

    def draw_trip(
        self, driven: Sequence[tuple[Bus, Trip]], stop_places: list[int], first_number: int
    ) -> Markup:
        """Draw one trip for its driver, with arrows, numbered stops and street names.

        `driven` has the trip on each of a sheet's days, and `stop_places` the stops of them all.
        The map is dark on light, so that it suits an office printer.
        """
        bus, trip = driven[0]
        routes = dict.fromkeys(tuple(self._route(*each)) for each in driven)
        route_lines = [self.lines.line_through(list(route), bus.period) for route in routes]
        route_line = max(route_lines, key=len)
        place_points = self.lines.points[stop_places + trip.places(self.data.district, bus.period)]
        frame = Frame(
            np.vstack([*route_lines, place_points]), TRIP_MAP_SIZE, TRIP_MAP_SIZE, margin=24
        )

        labels, scale_bar = self._start_labels(frame, 11 if len(stop_places) < 25 else 9)
        stop_spots = frame.to_picture(self.lines.points[stop_places])
        badge_spots = [_claim_badge_spot_near(stop_spot, labels) for stop_spot in stop_spots]
        leader_lines = "".join(
            path_data(np.array(ends)) for ends in zip(stop_spots, badge_spots, strict=True)
        )
        badges = [
            _number_badge(spot, number, INK, labels.font_size)
            for number, spot in enumerate(badge_spots, start=first_number)
        ]
        route_positions = frame.to_picture(route_line)
        other_days = (frame.to_picture(other) for other in route_lines if other is not route_line)
        return self._with_backdrop(
            frame,
            f"Trip {trip.id}",
            *(line(path_data(way), ROUTE_COLOR, 1.6, stroke_dasharray="4 3") for way in other_days),
            line(path_data(route_positions), ROUTE_COLOR, 2.4),
            _arrowheads(route_positions),
            line(leader_lines, INK, 0.7),
            _dots(stop_spots, 4),
            *self._draw_schools(frame, labels, trip.schools),
            *badges,
            *self._backdrop.street_names(frame, route_line, labels),
            scale_bar,
        )

    def _route(self, bus: Bus, trip: Trip) -> list[int]:
        """List a trip's stops and schools in driving order, for drawing its line on a map.

        Each is given as a number for the place and the way that the bus faces there.
        """
        return self.data.travel.trip_approaches(self.data.district, bus.period, trip)

    def _start_labels(self, frame: Frame, font_size: float) -> tuple[Labels, Markup]:
        """Return a tracker of the space that text takes on a new map, and the map's scale bar.

        The scale bar's space is already marked as taken. `frame` is the map's area and scale.
        """
        labels = Labels(frame, font_size)
        return labels, self._backdrop.scale_bar(frame, labels)

    def _draw_schools(
        self, frame: Frame, labels: Labels, school_ids: Sequence[str], *, faint: bool = False
    ) -> Iterator[Markup]:
        """Yield SVG that marks each of these schools on a map, with names unless there are many.

        `frame` is the map's area and scale, and `labels` tracks the space that is already taken. On
        a `faint` map, which goes behind the animated buses, unnamed schools are all one pale color.
        """
        district = self.data.district
        school_ids = list(dict.fromkeys(district.school(each).real_id for each in school_ids))
        shows_names = len(school_ids) <= MAX_NAMED_SCHOOLS
        half_side = labels.font_size * (0.42 if shows_names else 0.26)
        places = [district.school_places[school_id] for school_id in school_ids]
        spots = frame.to_picture(self.lines.points[places]).tolist()
        for school_id, (x, y) in zip(school_ids, spots, strict=True):
            labels.reserve(x, y, half_side)
            if faint and not shows_names:
                # So many colored squares would be mistaken for the animated buses.
                fill, stroke = FAINT_SCHOOL_COLOR, "none"
            else:
                fill, stroke = self.colors[school_id], INK
            yield tag(
                "rect",
                x=x - half_side,
                y=y - half_side,
                width=2 * half_side,
                height=2 * half_side,
                fill=fill,
                stroke=stroke,
                stroke_width=half_side / 3,
            )
        if shows_names:
            names = [
                labels.name_marker(district.school(school_id).name, x, y, half_side)
                for school_id, (x, y) in zip(school_ids, spots, strict=True)
            ]
            # The line to a name that was crowded out passes under the names placed before it.
            yield from reversed(names)

    def _with_backdrop(self, frame: Frame, description: str, *elements: Markup) -> Markup:
        """Return a complete SVG map, with the given elements on top of the land, water and streets.

        `frame` is the map's area and scale. `description` is for screen readers.
        """
        backdrop = self._backdrop.draw(frame)
        return picture(frame.width, frame.height, f"Map: {description}", *backdrop, *elements)


def _point_along(points: Array, share: float) -> Array:
    """Return the point that is this share, from 0 to 1, of the way along a line."""
    distances = np.append(0, np.cumsum(np.hypot(*np.diff(points, axis=0).T)))
    return np.array([np.interp(share * distances[-1], distances, axis) for axis in points.T])


def _arrowheads(points: Array) -> Markup:
    """Draw arrowheads at even steps along a line, to show which way it is driven."""
    length = np.hypot(*np.diff(points, axis=0).T).sum()
    paths = []
    for distance in np.arange(ARROW_SPACING / 2, length, ARROW_SPACING):
        # As complex numbers, a multiplication turns the arrowhead to face along the line.
        tail = complex(*_point_along(points, (distance - 2) / length))
        tip = complex(*_point_along(points, (distance + 2) / length))
        direction = (tip - tail) / (abs(tip - tail) or 1)
        corners = np.array([tip - direction * (4 + 3.5j), tip, tip - direction * (4 - 3.5j)])
        paths.append(path_data(np.column_stack([corners.real, corners.imag])))
    return line("".join(paths), ROUTE_COLOR, 1.6)


def _dots(spots: Array, diameter: float) -> Markup:
    """Draw a dark dot at each position, all as one SVG path."""
    return line("".join(f"M{x:.1f} {y:.1f}h.01" for x, y in spots.tolist()), INK, diameter)


def _claim_badge_spot(spot: Array, labels: Labels) -> bool:
    """Reserve room on a map for a circled number at `spot`, and return whether it was free.

    `labels` tracks the space that is already taken.
    """
    radius = 0.66 * labels.font_size
    x, y = spot
    return labels.claim(x - radius, y - radius, x + radius, y + radius)


def _claim_badge_spot_on_line(points: Array, labels: Labels) -> Array:
    """Reserve room on a map for a trip's circled number, and return its position.

    It goes near the middle of the trip's line (`points`), since an end would reveal someone's stop.
    `labels` tracks the space that is already taken.
    """
    spots = [_point_along(points, share) for share in (0.5, 0.35, 0.65, 0.2, 0.8)]
    for spot in spots:
        if _claim_badge_spot(spot, labels):
            return spot
    return _claim_badge_spot_near(spots[0], labels)


def _claim_badge_spot_near(stop_spot: Array, labels: Labels) -> Array:
    """Reserve the free spot on a map nearest to a stop for its circled number, and return it.

    `labels` tracks the space that is already taken.
    """
    for ring in range(TRIP_MAP_SIZE // int(labels.font_size)):
        radius = 0.8 * labels.font_size * ring
        angles = np.linspace(0, 2 * np.pi, max(1, 6 * ring), endpoint=False)
        for spot in stop_spot + radius * np.c_[np.cos(angles), np.sin(angles)]:
            if _claim_badge_spot(spot, labels):
                return np.asarray(spot)
    return stop_spot


def _number_badge(spot: Array, number: int, color: str, font_size: float) -> Markup:
    """Draw a number in a white circle with a colored edge."""
    x, y = spot.tolist()
    radius = 0.68 * font_size
    disk = tag(
        "circle", cx=x, cy=y, r=radius, fill="#fff", stroke=color, stroke_width=font_size / 9
    )
    return disk + text(str(number), x, y + 0.29 * font_size, 0.88 * font_size, font_weight=700)
