"""The made-up districts that ship with Bellroute."""

from dataclasses import replace
from typing import NamedTuple

from dashboard.paths import SAMPLE
from dashboard.storage import Workspace
from solver.io.reading import read_district
from solver.travel.streets.extract import add_streets


class Sample(NamedTuple):
    name: str
    offer: str


SAMPLES = {
    SAMPLE.name: Sample("Alder Falls (sample)", "a town"),
    "tamarack_county": Sample("Tamarack County (sample)", "a rural county"),
}
"""By their folders."""


def sample_in(store: Workspace, folder: str = SAMPLE.name) -> int:
    """The number of a sample's district, which is added if the workspace lacks it."""
    name, path = SAMPLES[folder].name, SAMPLE.with_name(folder)
    for entry in store.districts.entries().values():
        if entry.made_up and entry.name == name:
            return entry.id
    district = add_streets(read_district(path), path / "streets.osm.pbf")
    return store.districts.add(replace(district, name=name), made_up=True)
