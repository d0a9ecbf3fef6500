"""solve, check and generate."""

from pathlib import Path
from typing import Any

import click

from solver.cli.options import (
    PATH,
    district_from,
    input_options,
    rules_from,
    rules_options,
    search_from,
    search_options,
)
from solver.cli.terminal import Command, ProgressBar, tell
from solver.evaluation.measures import summarise
from solver.generate.uniform import uniform_district
from solver.io.district_tables import district_files
from solver.io.plan_folder import read_plan, refuse_to_replace_schools, write_plan
from solver.model.wording import counted
from solver.runtime.files import write_files
from solver.scenarios.update import update_plan
from solver.scenarios.verification import check
from solver.solve import solve
from solver.travel import SOURCE_NOTES, travel_for

FAULTS_FOUND = 1

out_option = click.option("--out", type=PATH, required=True, metavar="DIR", help="Where to write.")


@click.command("solve", cls=Command)
@input_options
@out_option
@click.option(
    "--update", type=PATH, metavar="PLAN_DIR", help="Change that plan as little as the input needs."
)
@rules_options
@search_options
def solve_command(out: Path, update: Path | None, **options: Any) -> None:
    """Plan a district, and write the plan to a folder.

    INPUT is a schools file and a stops file in either order, one workbook or roster, or a folder
    that holds them.
    """
    options["rules_from"] = options["rules_from"] or update
    rules, search = rules_from(options), search_from(options)
    district = district_from(options, rules)
    rules.periods(district)
    if search.shift_bells:
        refuse_to_replace_schools(out)
    write_files(out, {})  # a folder that cannot be made is refused before the work, not after
    with ProgressBar().showing() as monitor:
        if update:
            scenario = update_plan(read_plan(update), district, rules, monitor)
        else:
            scenario = solve(district, rules, search, monitor=monitor)
    write_plan(scenario, out)
    summary = summarise(scenario)
    tell(scenario.warnings, "Warning: ")
    stages = ", ".join(f"{stage['name']} {stage['buses']}" for stage in summary["stages"])
    lines = [
        f"{counted(summary['buses'], 'bus', 'buses')}, {counted(summary['trips'], 'trip')}, "
        f"{counted(summary['students'], 'student')}",
        f"{summary['driving_hours']:,.1f} hours of driving; the longest ride is "
        f"{summary['longest_ride_minutes']:,.1f} minutes. {SOURCE_NOTES[scenario.travel_source]}.",
        *([f"{counted(district.skipped_rows, 'row')} left out"] if district.skipped_rows else []),
        f"Buses after each stage: {stages}",
        *(["That is the fewest possible."] if summary["lower_bound"] == summary["buses"] else []),
        *(
            [
                f"{counted(sum(map(bool, scenario.bell_shifts.values())), 'school')} moved; the "
                "new bells are in schools.csv"
            ]
            if scenario.bell_shifts
            else []
        ),
        f"The plan is in {out}",
    ]
    tell(lines, err=False)


@click.command("check", cls=Command)
@input_options
@click.option("--plan", type=PATH, required=True, metavar="VISITS_CSV", help="The plan to check.")
@rules_options
def check_command(plan: Path, **options: Any) -> None:
    """Check a plan against a district and rules. The exit status is 1 if it has faults."""
    rules = rules_from(options)
    district = district_from(options, rules)
    with ProgressBar().showing() as monitor:
        travel = travel_for(district, rules, monitor.pulse("routing"))
    tell([*district.warnings, *travel.warnings], "Warning: ")
    faults = check(district, plan / "visits.csv" if plan.is_dir() else plan, rules)
    tell(faults or [f"The plan is valid. {SOURCE_NOTES[travel.source]}."], err=False)
    if faults:
        tell([f"{counted(len(faults), 'fault')}. Are these the rules that the plan was made with?"])
        raise SystemExit(FAULTS_FOUND)


@click.command("generate", cls=Command)
@click.option("--schools", type=click.IntRange(1, 5000), default=10, show_default=True)
@click.option("--stops", type=click.IntRange(1, 100_000), default=300, show_default=True)
@click.option("--seed", type=click.IntRange(0), default=0, show_default=True)
@click.option("--sample", is_flag=True, help="Write the sample town instead.")
@out_option
def generate_command(schools: int, stops: int, seed: int, sample: bool, out: Path) -> None:
    """Write a random district on a plane, as the paper's section 4.1.1 describes."""
    if sample:
        from solver.generate.town import sample_files  # networkx and osmium are slow to import

        write_files(out, sample_files())
        tell([f"Wrote the sample town and its streets to {out}"], err=False)
        return
    district = uniform_district(schools, stops, seed)
    write_files(out, district_files(district))
    sizes = f"{counted(len(district.schools), 'school')} and {counted(len(district.stops), 'stop')}"
    tell([f"Wrote {sizes} to {out}"], err=False)
