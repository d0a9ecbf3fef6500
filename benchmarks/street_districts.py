"""Districts on real streets: a map's own schools, with made-up stops beside its roads."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
import osmium
import shapely

from benchmarks.districts import FIRST_BELL_SECONDS
from benchmarks.options import Options
from solver import add_streets, read_district
from solver.model.arrays import Array
from solver.model.district import District, Point, School, Stop
from solver.travel.flat import LocalProjection

SAMPLE = Path(__file__).parents[1] / "sample_data" / "alder_falls"
STREET_TYPES_WITH_STOPS = "residential", "tertiary", "secondary", "primary"
CURB_METERS = 10
"""How far a stop is from the center line of its street."""
NEAREST_SCHOOL_COUNT = 3
"""Each stop belongs to one of this many nearest schools."""
TIER_SECONDS = 45 * 60
SCHOOL_DAY_SECONDS = 7 * 3600
USUAL_STOP_COUNT = 360
USUAL_SCHOOL_COUNT = 9


def selected_extracts(options: Options) -> list[Path]:
    """List the OpenStreetMap extracts whose file names `--only` selects."""
    extracts = sorted(options.streets_folder.glob("*.osm.pbf"))
    return [extract for extract in extracts if options.selects(extract.name)]


def districts_on_streets(options: Options) -> Iterator[tuple[District, Path]]:
    """Yield the sample town and a generated district on each map, with the map's file.

    Each district has its streets added. Those that `--only` does not select are left out.
    """
    if options.selects("sample"):
        extract = SAMPLE / "streets.osm.pbf"
        yield add_streets(read_district(SAMPLE), extract), extract
    for extract in selected_extracts(options):
        district = district_on_map(extract, USUAL_STOP_COUNT, USUAL_SCHOOL_COUNT)
        yield add_streets(district, extract), extract


def district_on_map(extract: Path, stop_count: int, school_count: int | None = None) -> District:
    """Generate a district from an OpenStreetMap extract, without adding the streets to it.

    It has the map's schools at three different bell times: all of them, unless `school_count` is
    given. Its stops are at random places beside the streets, and each belongs to a school nearby.
    """
    rng = np.random.default_rng(1)
    sites, streets = _read_schools_and_streets(extract)
    names = rng.permutation(sorted(sites)).tolist()[:school_count]
    schools = []
    for number, name in enumerate(names):
        bell = FIRST_BELL_SECONDS + TIER_SECONDS * (number % 3)
        schools.append(School(str(number), name, *sites[name], bell, bell + SCHOOL_DAY_SECONDS))

    projection = LocalProjection(streets[0][0])
    lines = [shapely.LineString(projection.meters(street)) for street in streets]
    lengths = shapely.length(lines)
    school_points = projection.meters([sites[name] for name in names])
    street_indexes = rng.choice(len(lines), stop_count, p=lengths / lengths.sum())
    stops = []
    for number, street_index in enumerate(street_indexes):
        point = _random_curb_point(lines[street_index], rng)
        nearest = np.argsort(np.hypot(*(school_points - point).T))[:NEAREST_SCHOOL_COUNT]
        school = schools[rng.choice(nearest)]
        students = int(rng.integers(1, 9))
        x, y = projection.degrees(point)[0].tolist()
        stops.append(Stop(str(number), f"Stop {number}", x, y, school.id, students))
    district_name = extract.name.split(".")[0].title()
    return District(district_name, tuple(schools), tuple(stops), geographic=True)


def _random_curb_point(street: shapely.LineString, rng: np.random.Generator) -> Array:
    """Draw a point beside a street, on either side. The street and the point are in meters."""
    along_meters = rng.uniform(0, street.length * 0.99)
    center, ahead = shapely.get_coordinates(street.interpolate([along_meters, along_meters + 0.1]))
    sideways = (ahead - center)[::-1] * (1, -1) / np.hypot(*(ahead - center))
    return np.asarray(center + sideways * CURB_METERS * rng.choice([-1, 1]))


def _read_schools_and_streets(extract: Path) -> tuple[dict[str, Point], list[list[Point]]]:
    """Read each school's location by its name, and the line of each street that may have stops."""
    sites, streets = {}, []
    for feature in osmium.FileProcessor(extract).with_locations():
        if isinstance(feature, osmium.osm.Way):
            points = [(node.lon, node.lat) for node in feature.nodes if node.location.valid()]
        elif isinstance(feature, osmium.osm.Node):
            points = [(feature.lon, feature.lat)]
        else:
            continue
        if feature.tags.get("amenity") == "school" and points:
            x, y = np.mean(points, axis=0).tolist()
            sites[feature.tags.get("name") or f"School {feature.id}"] = x, y
        elif feature.tags.get("highway") in STREET_TYPES_WITH_STOPS and len(points) > 1:
            streets.append(points)
    return sites, streets
