"""A damaged cache gives the same plan as an empty one, and a full disk is named."""

import json
import shutil
import sys

import psutil
import pytest

from solver import Rules
from solver.travel import travel_for
from tests.damage import DAMAGES, cut, files_by_kind, needs_size_limit, run_python, zero
from tests.districts import run_command, write_district
from tests.solver.travel.streets.networks import Network, bare_district, needs_valhalla

pytestmark = needs_valhalla


class Town:
    """A town's files, its plan from an empty cache, and the cache that this left."""

    def __init__(self, folder, *flags):
        network = Network()
        network.square()
        network.road((2000, 0), (2600, 0), name="Dead End")
        network.data.write(folder / "map.osm.pbf")
        self.district = bare_district((500, 10), (1500, 10), (2400, 10), (1990, 900))
        tables = write_district(self.district, folder)
        self.folder, self.cache = folder, folder / "cache"
        self.command = "solve", *tables, "--streets", folder / "map.osm.pbf", *flags
        self.plan = self.plan_with(self.cache)

    def plan_with(self, cache):
        """Solve with this cache. The process remembers nothing about a folder that is new to it."""
        out = self.folder / "plan"
        with pytest.MonkeyPatch.context() as patch:
            patch.setenv("BELLROUTE_CACHE", str(cache))
            result = run_command(*self.command, "--until", "matching", "--out", out)
        assert result.exit_code == 0, result.stderr
        return {file.name: file.read_text() for file in out.glob("*.csv")}


@pytest.fixture(scope="module", params=["--road-delays", "--no-road-delays"])
def town(request, tmp_path_factory):
    return Town(tmp_path_factory.mktemp("town"), request.param)


@pytest.mark.parametrize("damage", DAMAGES)
def test_damage_to_any_kind_of_file_gives_the_plan_of_an_empty_cache(town, tmp_path, damage):
    kinds = files_by_kind(town.cache)
    assert "Dead End" in town.plan["directions.csv"]
    assert len(kinds) >= 7
    for number, (kind, paths) in enumerate(kinds.items()):
        cache = shutil.copytree(town.cache, tmp_path / str(number))
        if "tiles" in kind:  # They are read only for a route that is new.
            for routes in cache.glob("**/routes"):
                shutil.rmtree(routes)
        for path in paths:
            damage(cache / path)
        assert town.plan_with(cache) == town.plan, kind
        sizes = [
            [(folder / path).stat().st_size for path in paths] for folder in (cache, town.cache)
        ]
        assert sizes[0] == sizes[1], f"{kind} was not rebuilt"


def test_an_intact_cache_is_used_as_it_is(town, tmp_path):
    def times_written():
        files = (path for path in cache.rglob("*") if path.is_file())
        return {file: file.stat().st_mtime_ns for file in files}

    cache = shutil.copytree(town.cache, tmp_path / "cache")
    before = times_written()
    assert town.plan_with(cache) == town.plan
    assert times_written() == before


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no such permissions")
def test_only_its_owner_can_read_any_part_of_the_cache(town):
    paths = [town.cache, *town.cache.rglob("*")]
    assert [path for path in paths if path.stat().st_mode & 0o077] == []


@pytest.fixture
def square(network, tmp_path, monkeypatch):
    monkeypatch.setenv("BELLROUTE_CACHE", str(tmp_path / "cache"))
    network.square()
    return network.district(tmp_path, (500, 10), (1500, 10), (1990, 900))


def damage_every_file(damage):
    return lambda cache: [damage(path) for path in cache.rglob("*") if path.is_file()]


@pytest.mark.parametrize("road_delays", [True, False])
@pytest.mark.parametrize("spoil", [shutil.rmtree, damage_every_file(cut), damage_every_file(zero)])
def test_damage_while_the_cache_is_in_use_changes_no_direction(
    square, tmp_path, monkeypatch, spoil, road_delays
):
    rules = Rules(road_delays=road_delays)
    travel = travel_for(square, rules)
    travel.directions_between(0, 1, "pm")
    open_files = [file.path for file in psutil.Process().open_files()]
    assert not any(path.startswith(str(tmp_path)) for path in open_files)  # Windows can delete it.
    spoil(tmp_path / "cache")
    directions = [
        each.directions_between(1, 2, "pm") for each in (travel, travel_for(square, rules))
    ]
    monkeypatch.setenv("BELLROUTE_CACHE", str(tmp_path / "empty"))
    assert directions == 2 * [travel_for(square, rules).directions_between(1, 2, "pm")]


SOLVE_ON_SMALL_DISKS = """
import json, os, shutil
from tests.districts import run_command
folder, cuts, *command = sys.argv[1:]
results = []
for most_bytes in 0, 100, 200, 700, 2_000, 5_000:
    os.environ["BELLROUTE_CACHE"] = f"{folder}/{most_bytes}"
    if most_bytes > 100:  # Cutting the map takes so much room that nothing else would be tried.
        limit_file_size(resource.RLIM_INFINITY)
        shutil.copytree(cuts, os.path.join(folder, str(most_bytes), *cuts.split("/")[-2:]))
    limit_file_size(most_bytes)
    result = run_command(*command, "--until", "matching", "--out", f"{folder}/plan")
    results.append((most_bytes, result.exit_code, result.stderr))
print(json.dumps(results))
"""


@needs_size_limit
@pytest.mark.parametrize("town", ["--road-delays"], indirect=True)
def test_a_full_disk_is_named_and_spoils_no_later_plan(town, tmp_path):
    [cut_file] = town.cache.glob("*/*/*.osm.pbf")
    child = run_python(SOLVE_ON_SMALL_DISKS, tmp_path, cut_file.parent, *town.command)
    assert (child.returncode, child.stderr) == (0, "")
    for most_bytes, exit_code, message in json.loads(child.stdout):
        assert exit_code == 2
        assert "is full" in " ".join(message.split()), message
        assert "map.osm.pbf" not in message
        assert town.plan_with(tmp_path / str(most_bytes)) == town.plan
