"""Hazards and closures that would miss the district are refused."""

import json

import pytest

from solver.io.closures import read_shapes
from solver.io.tables import Source
from solver.model.district import District, School, Stop
from solver.model.errors import InputError

ILLINOIS, OREGON, MAINE = (-89.0, 40.0), (-122.7, 45.5), (-69.8, 44.3)


def read(place, *geometries):
    x, y = place
    district = District(
        "Test", (School("S", "Hilltop", x, y),), (Stop("1", "Ash", x + 0.01, y, "S", 1),), True
    )
    features = [{"type": "Feature", "geometry": geometry} for geometry in geometries]
    text = json.dumps({"type": "FeatureCollection", "features": features})
    return read_shapes(Source("hazards.geojson", text.encode()), "Hazard", district)


def line(*points):
    return {"type": "LineString", "coordinates": points}


@pytest.mark.parametrize("place", [ILLINOIS, OREGON, MAINE])
@pytest.mark.parametrize("form", ["line", "area", "point", "one of two", "one corner"])
def test_swapped_latitude_and_longitude_are_refused(place, form):
    x, y = place
    geometries = {
        "line": [line((y, x), (y + 0.01, x))],
        "area": [{"type": "Polygon", "coordinates": [[(y, x), (y + 0.01, x), (y, x + 0.01)]]}],
        "point": [{"type": "Point", "coordinates": (y, x)}],
        "one of two": [line((x, y), (x, y + 0.01)), line((y, x), (y + 0.01, x))],
        "one corner": [line((x, y), (y + 0.01, x))],
    }[form]
    with pytest.raises(InputError, match=f'"Hazard {len(geometries)}" has its latitude and long'):
        read(place, *geometries)


def test_a_file_that_lost_its_minus_signs_is_refused():
    with pytest.raises(InputError, match="nothing in it is near this district"):
        read(ILLINOIS, line((89, 40), (89, 40.01)))


def test_a_state_file_is_read_even_if_its_line_has_no_corner_in_the_district():
    shapes = read(ILLINOIS, line((-89, 37), (-89, 42.5)), line((-87.6, 41.9), (-87.7, 41.9)))
    assert shapes[0].points == ((-89, 37), (-89, 42.5))
