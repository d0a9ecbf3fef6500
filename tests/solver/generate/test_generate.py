import math

import pytest

from dashboard.paths import SAMPLE
from solver.generate.county import county_files
from solver.generate.town import sample_files
from solver.generate.uniform import uniform_district
from solver.travel.streets.osm import OsmData


def test_a_random_district_follows_the_papers_recipe():
    place = uniform_district(8, 400, 5)
    assert (len(place.schools), len(place.stops)) == (8, 400)
    assert {stop.students for stop in place.stops} == set(range(1, 21))
    assert all(s.end_time % 900 == 0 and 12 <= s.end_time / 3600 <= 16 for s in place.schools)
    for stop in place.stops:
        assert (
            stop.school
            == min(place.schools, key=lambda s: math.hypot(s.x - stop.x, s.y - stop.y)).id
        )
        assert 0 <= min(stop.x, stop.y) <= max(stop.x, stop.y) <= 211_200
    assert place == uniform_district(8, 400, 5) != uniform_district(8, 400, 6)


@pytest.mark.parametrize(
    ("name", "generate"), [("alder_falls", sample_files), ("tamarack_county", county_files)]
)
def test_the_generator_reproduces_the_sample(name, generate):
    files, folder = generate(), SAMPLE.with_name(name)
    assert OsmData.read(files.pop("streets.osm.pbf")) == OsmData.read(
        (folder / "streets.osm.pbf").read_bytes()
    )
    assert files == {
        p.relative_to(folder).as_posix(): p.read_bytes() for p in folder.rglob("*.csv")
    }
