"""The fictional sample districts that ship with Bellroute."""

from dataclasses import replace
from typing import NamedTuple

from dashboard.paths import SAMPLE
from dashboard.storage import Workspace
from solver.model.rules import Rules
from solver.model.scenario import Scenario
from solver.model.search import Search
from solver.students.district_files import read_district
from solver.students.locating import add_streets


class Sample(NamedTuple):
    """A sample district, and where its files are."""

    name: str
    folder: str
    """Its folder in `sample_data`, which holds its street file."""
    roster_folder: str = ""
    """The subfolder with its tables, if it has a roster. Otherwise they are in `folder`."""


SAMPLES = {
    "town": Sample("Alder Falls (sample)", SAMPLE.name),
    "county": Sample("Tamarack County (sample)", "tamarack_county"),
    "town roster": Sample("Alder Falls roster (sample)", SAMPLE.name, "roster"),
    "county roster": Sample("Tamarack County roster (sample)", "tamarack_county", "roster"),
}


def find_or_add_sample(workspace: Workspace, key: str = "town") -> int:
    """Return the id of the sample district that `key` names, first storing it if necessary."""
    sample = SAMPLES[key]
    for entry in workspace.districts.entries().values():
        if entry.made_up and entry.name == sample.name:
            return entry.id
    folder = SAMPLE.with_name(sample.folder)
    district = read_district(folder / sample.roster_folder, place_stops=bool(sample.roster_folder))
    district = add_streets(district, folder / "streets.osm.pbf")
    first_scenario = Scenario(replace(district, name=sample.name), Rules(), Search())
    return workspace.districts.add(first_scenario, made_up=True).district
