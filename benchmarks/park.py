"""Read the 48 benchmark cases of Park, Tae and Kim, and verify the plans made for them."""

import csv
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path

from benchmarks.options import Options
from solver import Rules, check, read_district, write_plan
from solver.model.district import District
from solver.model.scenario import Scenario

RIDE_LIMITS_MINUTES = 45, 90


@dataclass(frozen=True)
class Case:
    """One of the 24 Park districts, with one of the two ride limits."""

    folder: Path
    district: District
    max_ride_minutes: int
    reference: dict[str, str]
    """This case's row of others' results in reference.csv. It is empty if there is none."""

    @property
    def name(self) -> str:
        """Return the district's folder name and the ride limit, such as "RSRB01/45"."""
        return f"{self.folder.name}/{self.max_ride_minutes}"

    def rules(self, preset: str) -> Rules:
        """Return the published routing rules named `park` or `bird`, with this ride limit."""
        return Rules.preset(preset, max_ride_minutes=self.max_ride_minutes)

    def published(self, column: str) -> float | None:
        """Return another solver's result for this test case, from this column of reference.csv.

        It is None if the file has no such figure.
        """
        return float(self.reference[column]) if self.reference.get(column) else None


def park_cases(options: Options) -> Iterator[Case]:
    """Yield each published test case that `--only` selects, in order of name.

    A case is one of Park, Tae and Kim's districts, with a ride limit of 45 or 90 minutes.
    """
    references = _read_references(options.park_folder / "reference.csv")
    for stops_file in sorted(options.park_folder.glob("*/Stops.txt")):
        folder = stops_file.parent
        for minutes in RIDE_LIMITS_MINUTES:
            reference = references.get((folder.name, minutes), {})
            case = Case(folder, read_district(folder), minutes, reference)
            if options.selects(case.name):
                yield case


def require_valid_plans(options: Options, case: Case, preset: str, scenario: Scenario) -> None:
    """Write out the plan of each solver stage, and exit unless every one keeps the rules.

    Bellroute's own check reads each written plan, and so does the `--referee` program, if any.
    """
    for stage in scenario.stages:
        with tempfile.TemporaryDirectory() as folder:
            write_plan(replace(scenario, stages=(stage,)), folder)
            visits_file = Path(folder, "visits.csv")
            if faults := check(case.district, visits_file, scenario.rules):
                raise SystemExit(f"The plan for {case.name} breaks a rule. {faults[0]}")
            if options.referee:
                _require_acceptance(options.referee, case, preset, visits_file, stage.plan.fleet)


def _read_references(path: Path) -> dict[tuple[str, int], dict[str, str]]:
    """Read other solvers' results from a CSV file, if it exists, by district and ride limit."""
    if not path.exists():
        return {}
    rows = csv.DictReader(path.read_text().splitlines())
    return {(row["instance"], int(row["max_ride_min"])): row for row in rows}


def _require_acceptance(
    referee: Path, case: Case, preset: str, visits_file: Path, buses: int
) -> None:
    """Have `referee`, an independent checking script, verify a written plan, and exit if it fails.

    The script must succeed, and print the expected number of `buses` as its second word.
    `visits_file` is the plan, and `preset` names the rules.
    """
    flags = "--rules", preset, "--max-ride", str(case.max_ride_minutes)
    command = [sys.executable, str(referee), str(case.folder), str(visits_file), *flags]
    verdict = subprocess.run(command, capture_output=True, text=True, check=False)
    if verdict.returncode or verdict.stdout.split()[1] != str(buses):
        raise SystemExit(
            f"The referee did not confirm the plan of {buses} buses for {case.name}: "
            f"{verdict.stdout}{verdict.stderr}"
        )
