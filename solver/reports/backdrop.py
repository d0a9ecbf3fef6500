"""What lies under the buses on a printed map: land, water, streets and a scale."""

import math
from collections.abc import Iterator

import numpy as np
import shapely
from markupsafe import Markup

from solver.model.units import METERS
from solver.reports.labels import Labels
from solver.reports.projection import Frame, Projection
from solver.reports.report_data import ReportData
from solver.reports.svg import QUIET, line, outline, tag, text, text_width
from solver.travel.streets.base_map import BaseMap, base_map

LAND = "#f3f5f2"
AREAS = {"park": "#dfebd8", "water": "#c3dcec"}
# Each kind's color and width in meters, and the most meters to a unit at which it is drawn.
WAYS = {
    "shore": ("#c3dcec", 20, math.inf),
    "lane": ("#dfe2e1", 5, 5),
    "street": ("#d8dcdb", 11, 40),
    "main": ("#c2c8ca", 19, math.inf),
    "highway": ("#b8bfc2", 27, math.inf),
}
MOST_STREET_NAMES = 9


class Backdrop:
    def __init__(self, data: ReportData, projection: Projection) -> None:
        streets, self._unit = data.district.streets, data.display.distance_unit
        base = base_map(streets) if streets else BaseMap({}, [])
        self._parts = {
            kind: shapely.STRtree(shapely.get_parts(shapely.transform(shape, projection.meters)))
            for kind, shape in base.shapes.items()
        }
        self._names = base.labels
        self._named_at = projection.meters([(name.x, name.y) for name in base.labels])

    def draw(self, frame: Frame) -> Iterator[Markup]:
        yield tag("rect", width=frame.width, height=frame.height, fill=LAND)
        for kind, parts in self._parts.items():
            if kind in AREAS:
                yield tag("path", d=_outlines(parts, frame), fill=AREAS[kind], fill_rule="evenodd")
            elif frame.meters_per_unit <= WAYS[kind][2]:
                color, meters, _ = WAYS[kind]
                width = float(np.clip(meters / frame.meters_per_unit, meters / 22, meters / 4))
                yield line(_outlines(parts, frame), color, width)

    def street_names(self, frame: Frame, route: np.ndarray, labels: Labels) -> Iterator[Markup]:
        """Those nearest to a route, as far as there is room for them."""
        placed, size, written = frame.place(self._named_at), 0.8 * labels.size, set[str]()
        inside = np.flatnonzero(((placed > 0) & (placed < (frame.width, frame.height))).all(axis=1))
        away = shapely.distance(shapely.MultiPoint(route), shapely.points(self._named_at[inside]))
        for number in inside[np.argsort(away, kind="stable")][: 8 * MOST_STREET_NAMES]:
            name, (x, y) = self._names[number], placed[number].tolist()
            along, angle = text_width(name.name, size) / 2, math.radians(name.degrees)
            across, up = (along * abs(f(angle)) + size for f in (math.cos, math.sin))
            if name.name not in written and labels.claim(x - across, y - up, x + across, y + up):
                written.add(name.name)
                turned = f"rotate({-name.degrees} {x:.1f} {y:.1f})"
                yield text(name.name, x, y - 3, size, fill=QUIET, transform=turned)
            if len(written) == MOST_STREET_NAMES:
                break

    def scale(self, frame: Frame, labels: Labels) -> Markup:
        most = frame.width / 6 * frame.meters_per_unit / METERS[self._unit]
        power = 10.0 ** math.floor(math.log10(most))
        length = max(step * power for step in (1, 2, 5) if step == 1 or step * power <= most)
        words = f"{length:g} {'mi' if self._unit == 'miles' else 'km'}"
        size, bar = labels.size, length * METERS[self._unit] / frame.meters_per_unit
        x, y = 0.7 * size, frame.height - 0.6 * size
        labels.claim(0, y - size, x + bar + text_width(words, size), frame.height)
        rule = line(f"M{x:.1f} {y - 4:.1f}v4h{bar:.1f}v-4", QUIET, size / 12)
        return rule + text(words, x + bar + 4, y, 0.85 * size, "start", fill=QUIET)


def _outlines(parts: shapely.STRtree, frame: Frame) -> str:
    near = parts.geometries[parts.query(shapely.box(*frame.bounds))]
    simple = shapely.simplify(near, frame.meters_per_unit / 3, preserve_topology=False)
    clipped = shapely.get_parts(shapely.clip_by_rect(simple, *frame.bounds))
    if len(rings := shapely.get_rings(clipped)):
        clipped = rings
    points, owners = shapely.get_coordinates(clipped, return_index=True)
    lines = np.split(frame.place(points), np.flatnonzero(np.diff(owners)) + 1)
    return "".join(outline(own) for own in lines if len(own))
