"""Districts on real streets: an extract's own schools, and made-up stops beside its roads."""

from pathlib import Path

import numpy as np
import osmium
import shapely

from solver.model.district import District, Point, School, Stop
from solver.travel.flat import Flat

HOME_STREETS = "residential", "tertiary", "secondary", "primary"
CURB_METERS = 10
NEAREST_SCHOOLS = 3


def district_on(extract: Path, stop_count: int, school_count: int | None = None) -> District:
    """Schools in three tiers, all of them unless a count is given, each with stops near it."""
    rng, (sites, streets) = np.random.default_rng(1), _schools_and_streets(extract)
    names = rng.permutation(sorted(sites)).tolist()[:school_count]
    schools = [
        School(str(n), name, *sites[name], 27000.0 + 2700 * (n % 3), 52200.0 + 2700 * (n % 3))
        for n, name in enumerate(names)
    ]
    flat = Flat(streets[0][0])
    lines = [shapely.LineString(flat.meters(street)) for street in streets]
    lengths, homes = shapely.length(lines), flat.meters([sites[name] for name in names])
    stops = []
    for number, street in enumerate(rng.choice(len(lines), stop_count, p=lengths / lengths.sum())):
        along = rng.uniform(0, lengths[street] * 0.99)
        here, ahead = shapely.get_coordinates(lines[street].interpolate([along, along + 0.1]))
        across = (ahead - here)[::-1] * (1, -1) / np.hypot(*(ahead - here))
        at = here + across * CURB_METERS * rng.choice([-1, 1])
        nearest = np.argsort(np.hypot(*(homes - at).T))[:NEAREST_SCHOOLS]
        school, (x, y) = schools[rng.choice(nearest)], flat.degrees(at)[0].tolist()
        stops.append(Stop(str(number), f"Stop {number}", x, y, school.id, int(rng.integers(1, 9))))
    name = extract.name.split(".")[0].title()
    return District(name, tuple(schools), tuple(stops), geographic=True)


def _schools_and_streets(extract: Path) -> tuple[dict[str, Point], list[list[Point]]]:
    sites, streets = {}, []
    for item in osmium.FileProcessor(extract).with_locations():
        if isinstance(item, osmium.osm.Way):
            points = [(node.lon, node.lat) for node in item.nodes if node.location.valid()]
        else:
            points = [(item.lon, item.lat)] if isinstance(item, osmium.osm.Node) else []
        if item.tags.get("amenity") == "school" and points:
            x, y = np.mean(points, axis=0).tolist()
            sites[item.tags.get("name") or f"School {item.id}"] = x, y
        elif item.tags.get("highway") in HOME_STREETS and len(points) > 1:
            streets.append(points)
    return sites, streets
