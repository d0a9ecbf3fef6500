"""The 48 cases of Park, Tae and Kim, and the judging of their plans."""

import csv
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path

from solver import Rules, check, read_district, write_plan
from solver.model.district import District
from solver.model.scenario import Scenario

RIDE_LIMITS = 45, 90


@dataclass(frozen=True)
class Case:
    folder: Path
    district: District
    max_ride: int
    reference: dict[str, str]
    """This case's row of published results, if a table of them was given."""

    @property
    def name(self) -> str:
        return f"{self.folder.name}/{self.max_ride}"

    def rules(self, preset: str) -> Rules:
        return Rules.preset(preset, max_ride_minutes=self.max_ride)

    def published(self, column: str) -> float | None:
        return float(self.reference[column]) if self.reference.get(column) else None


@dataclass(frozen=True)
class Park:
    folder: Path
    referee: Path | None
    only: str = ""
    chart: Path | None = None
    against: Path | None = None
    """Another installation's `bellroute` command, to run in turn with this one."""
    driver: Path | None = None
    """A program that follows a plan's GeoJSON over an extract, and prints its counts as JSON."""
    small_disk: Path | None = None
    """A folder on a file system of a few megabytes, which may be filled."""

    def wants(self, name: str) -> bool:
        return any(part in name for part in self.only.split(","))

    def cases(self) -> Iterator[Case]:
        table = self.folder / "reference.csv"
        rows = list(csv.DictReader(table.read_text().splitlines())) if table.exists() else []
        references = {(row["instance"], int(row["max_ride_min"])): row for row in rows}
        for stops in sorted(self.folder.glob("*/Stops.txt")):
            folder = stops.parent
            for ride in RIDE_LIMITS:
                case = Case(
                    folder, read_district(folder), ride, references.get((folder.name, ride), {})
                )
                if self.wants(case.name):
                    yield case

    def judge(self, case: Case, preset: str, scenario: Scenario) -> None:
        """End the benchmark unless the check and the referee accept every stage's written plan."""
        for stage in scenario.stages:
            with tempfile.TemporaryDirectory() as folder:
                write_plan(replace(scenario, stages=(stage,)), folder)
                visits = Path(folder, "visits.csv")
                if faults := check(case.district, visits, scenario.rules):
                    raise SystemExit(f"{case.name}: {faults[0]}")
                if self.referee:
                    rules = "--rules", preset, "--max-ride", str(case.max_ride)
                    command = [
                        sys.executable,
                        str(self.referee),
                        str(case.folder),
                        str(visits),
                        *rules,
                    ]
                    verdict = subprocess.run(command, capture_output=True, text=True, check=False)
                    if verdict.returncode or verdict.stdout.split()[1] != str(stage.plan.fleet):
                        raise SystemExit(f"{case.name}: {verdict.stdout}{verdict.stderr}")
