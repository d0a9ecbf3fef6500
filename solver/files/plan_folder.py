"""The folder that `solve` writes."""

import json
from os import PathLike
from pathlib import Path

from solver.analysis.measures import summarise
from solver.files.documents import FORMAT_VERSION, from_document, to_document
from solver.files.visits import visits_csv
from solver.files.writing import write_files
from solver.model.errors import InputError
from solver.model.scenario import Scenario

SCENARIO_FILE = "scenario.json"


def plan_files(scenario: Scenario) -> dict[str, bytes]:
    summary = {"version": FORMAT_VERSION, **summarise(scenario)}
    return {
        "visits.csv": visits_csv(scenario),
        "summary.json": json.dumps(summary, indent=2).encode() + b"\n",
        SCENARIO_FILE: to_document(scenario),
    }


def write_plan(scenario: Scenario, folder: str | PathLike[str]) -> None:
    """Write visits.csv, summary.json and scenario.json, each whole or not at all."""
    write_files(Path(folder), plan_files(scenario))


def read_plan(path: str | PathLike[str]) -> Scenario:
    """Open a folder that `write_plan` wrote, or the scenario file in it."""
    file = Path(path, SCENARIO_FILE) if Path(path).is_dir() else Path(path)
    try:
        return from_document(Scenario, file.read_bytes(), str(file))
    except OSError as error:
        raise InputError(f"{file}: it cannot be read ({error.strerror}).") from None
