"""The made-up districts that ship with Bellroute."""

from dataclasses import replace
from typing import NamedTuple

from dashboard.paths import SAMPLE
from dashboard.storage import Workspace
from solver.io.reading import read_district
from solver.model.rules import Rules
from solver.model.scenario import Scenario
from solver.model.search import Search
from solver.students.locating import add_streets


class Sample(NamedTuple):
    name: str
    offer: str
    folder: str
    tables: str = ""
    """The folder inside that, if its tables are not beside its streets."""


SAMPLES = {
    "town": Sample("Alder Falls (sample)", "a town", SAMPLE.name),
    "county": Sample("Tamarack County (sample)", "a rural county", "tamarack_county"),
    "town roster": Sample("Alder Falls roster (sample)", "the town's", SAMPLE.name, "roster"),
    "county roster": Sample(
        "Tamarack County roster (sample)", "the county's", "tamarack_county", "roster"
    ),
}


def sample_in(store: Workspace, key: str = "town") -> int:
    """The number of a sample's district, which is added if the workspace lacks it."""
    name, _, folder, tables = SAMPLES[key]
    path = SAMPLE.with_name(folder)
    for entry in store.districts.entries().values():
        if entry.made_up and entry.name == name:
            return entry.id
    district = read_district(path / tables, place_stops=bool(tables))
    district = add_streets(district, path / "streets.osm.pbf")
    first = Scenario(replace(district, name=name), Rules(), Search())
    return store.districts.add(first, made_up=True).district
