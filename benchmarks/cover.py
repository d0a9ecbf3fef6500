"""How long a cover takes from a cold start of the command, and how late it makes children."""

import json
import random
import statistics
import tempfile
from collections import Counter
from collections.abc import Sequence
from itertools import combinations
from pathlib import Path

from benchmarks.command import measure_command
from benchmarks.fleet import THREADS
from benchmarks.options import Options
from benchmarks.street_districts import SAMPLE
from benchmarks.table import Table
from solver import Rules, Search, add_streets, read_district, read_plan, solve, write_plan
from solver.model.scenario import Scenario

PAIR_COUNT = 10
STEPS = 300_000


def measure_covers(options: Options) -> None:
    """Take each of the sample town's buses out in turn, and then ten pairs, with no spare.

    Each cover is a `bellroute cover` command of its own. The town is planned once from its roster,
    and once from its stops.
    """
    table = Table(
        "A bus is out",
        "Town",
        "Out",
        "Covers",
        "Median seconds",
        "Most seconds",
        "Median worst lateness, minutes",
        "Worst lateness, minutes",
        "Median late rides",
        "Median helpers",
    )
    for name, files in {"roster": SAMPLE / "roster", "stops": SAMPLE}.items():
        if not options.selects(name):
            continue
        district = add_streets(read_district(files), SAMPLE / "streets.osm.pbf")
        usual = solve(district, Rules(), Search(threads=THREADS, iterations=STEPS))
        numbers = list(usual.plan.vehicles())
        pairs = random.Random(0).sample(list(combinations(numbers, 2)), PAIR_COUNT)
        cases_by_label: dict[str, Sequence[tuple[str, ...]]] = {
            "One bus": [(number,) for number in numbers],
            "Two buses": pairs,
        }
        with tempfile.TemporaryDirectory() as folder:
            write_plan(usual, Path(folder, "usual"))
            for label, cases in cases_by_label.items():
                results = [_measure_cover(usual, Path(folder), out) for out in cases]
                seconds, minutes_late, late_rides, helpers = zip(*results, strict=True)
                table.add_row(
                    f"From its {name}, {len(numbers)} buses",
                    label,
                    len(cases),
                    statistics.median(seconds),
                    max(seconds),
                    statistics.median(minutes_late),
                    max(minutes_late),
                    statistics.median(late_rides),
                    statistics.median(helpers),
                )


def _measure_cover(usual: Scenario, folder: Path, out: tuple[str, ...]) -> tuple[float, ...]:
    """Return one command's seconds, worst lateness in minutes, late rides and helping buses."""
    flags = [word for number in out for word in ("--without", number)]
    seconds, _ = measure_command("cover", f"{folder}/usual", *flags, "--out", f"{folder}/cover")
    covered = read_plan(folder / "cover")
    if _rides(covered) != _rides(usual) or set(out) & set(covered.plan.vehicles()):
        raise SystemExit(f"The cover without {out} does not carry every child on the other buses.")
    [day] = json.loads((folder / "cover/cover.json").read_text())
    return seconds, day["worst_late_seconds"] / 60, day["late_rides"], len(day["helpers"])


def _rides(scenario: Scenario) -> Counter[tuple[str, ...]]:
    """Count the students carried at each stop in each period, and note who they are."""
    rides = Counter[tuple[str, ...]]()
    for bus, trip in scenario.plan.trips():
        for visit in trip.visits:
            stop = bus.period, *trip.stop_of(visit)
            rides[stop] += visit.students
            rides.update((*stop, key) for key in visit.riders)
    return rides
