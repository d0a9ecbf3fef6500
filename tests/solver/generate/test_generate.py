import math

import pytest

from dashboard.paths import SAMPLE
from solver.generate.county import county_files
from solver.generate.town import town_files
from solver.generate.uniform import uniform_district
from solver.travel.streets.osm import OsmData


def test_a_random_district_follows_the_papers_recipe():
    district = uniform_district(8, 400, 5)
    assert (len(district.schools), len(district.stops)) == (8, 400)
    assert {stop.students for stop in district.stops} == set(range(1, 21))
    for school in district.schools:
        assert school.end_time % 900 == 0
        assert 12 <= school.end_time / 3600 <= 16
    for stop in district.stops:
        nearest = min(
            district.schools, key=lambda school: math.hypot(school.x - stop.x, school.y - stop.y)
        )
        assert stop.school == nearest.id
        assert 0 <= min(stop.x, stop.y) <= max(stop.x, stop.y) <= 211_200
    assert district == uniform_district(8, 400, 5) != uniform_district(8, 400, 6)


@pytest.mark.parametrize(
    ("name", "generate"), [("alder_falls", town_files), ("tamarack_county", county_files)]
)
def test_the_generator_reproduces_the_sample(name, generate):
    files, folder = generate(), SAMPLE.with_name(name)
    assert OsmData.read(files.pop("streets.osm.pbf")) == OsmData.read(
        (folder / "streets.osm.pbf").read_bytes()
    )
    assert files == {
        path.relative_to(folder).as_posix(): path.read_bytes() for path in folder.rglob("*.csv")
    }
