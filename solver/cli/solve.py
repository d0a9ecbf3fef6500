"""`bellroute solve`."""

from pathlib import Path
from typing import Any

import click

from solver.cli.inputs import district_from, input_options
from solver.cli.options import (
    PATH,
    keep_option,
    out_option,
    plan_to_keep,
    rules_from,
    rules_options,
    search_from,
    search_options,
)
from solver.cli.terminal import Command, aligned, tell
from solver.model.errors import InputError
from solver.model.scenario import Scenario
from solver.model.search import PRIORITIES
from solver.model.wording import counted


@click.command("solve", cls=Command)
@input_options
@out_option
@click.option(
    "--update", type=PATH, metavar="PLAN_DIR", help="Change that plan as little as the input needs."
)
@keep_option
@rules_options
@search_options
def solve_command(out: Path, update: Path | None, **options: Any) -> None:
    """Plan a district, and write the plan to a folder.

    INPUT is a schools file and a stops file in either order, one workbook or roster, or a folder
    that holds them. A table of buses may come with them.
    """
    from solver.cli.progress_bar import progress_bar
    from solver.evaluation.fleet_use import fleet_sentence
    from solver.evaluation.measures import summarise
    from solver.evaluation.same_bus import same_bus_sentence, switches
    from solver.io.plan_folder import (
        SWITCHES_FILE,
        read_plan,
        refuse_to_replace_schools,
        write_plan,
    )
    from solver.runtime.files import write_files
    from solver.scenarios.update import update_plan
    from solver.solve import solve
    from solver.travel import SOURCE_NOTES, keeps_left

    options["rules_from"] = options["rules_from"] or update
    rules, search = rules_from(options), search_from(options)
    district = district_from(options, rules, keeps_stops=bool(update))
    rules.periods(district)
    if (update or search.until != "fleet") and any(options[own] for own in (*PRIORITIES, "keep")):
        raise InputError(
            "--ride-weight, --buses and --keep are for the fleet search, which does not run with "
            f"{'--update' if update else f'--until {search.until}'}."
        )
    keep = plan_to_keep(options, district, rules)
    if search.shift_bells:
        refuse_to_replace_schools(out)
    write_files(out, {})  # a folder that cannot be made is refused before the work, not after
    with progress_bar() as progress:
        if update:
            scenario = update_plan(read_plan(update), district, rules, progress)
        else:
            scenario = solve(district, rules, search, keep=keep, progress=progress)
    write_plan(scenario, out)
    summary = summarise(scenario)
    tell(scenario.warnings, "Warning: ")
    stages = ", ".join(f"{stage['name']} {stage['buses']}" for stage in summary["stages"])
    fleet = fleet_sentence(scenario)
    fleet += f" They cost ${summary['fleet_cost']:,.0f} a year." * bool(fleet)
    lines = [
        f"{counted(summary['buses'], 'bus', 'buses')}, {counted(summary['trips'], 'trip')}, "
        f"{counted(summary['students'], 'student')}",
        f"{summary['driving_hours']:,.1f} hours of driving; the longest ride is "
        f"{summary['longest_ride_minutes']:,.1f} minutes. {SOURCE_NOTES[scenario.travel_source]}.",
        f"The average ride is {summary['average_ride_minutes']:,.1f} minutes.",
        *_student_lines(scenario),
        *filter(None, [fleet, same_bus_sentence(scenario.plan), scenario.price_of_spare]),
        *([f"Those who change bus are in {SWITCHES_FILE}"] if switches(scenario.plan) else []),
        *([f"{counted(district.skipped_rows, 'row')} left out"] if district.skipped_rows else []),
        *(["Buses keep to the left."] if keeps_left(scenario) else []),
        f"Buses after each stage: {stages}",
        *(["That is the fewest possible."] if summary["lower_bound"] == summary["buses"] else []),
        *_bell_lines(scenario),
        f"The plan is in {out}",
    ]
    tell(lines, err=False)


def _bell_lines(scenario: Scenario) -> list[str]:
    from solver.evaluation.bell_curve import bell_curve_table

    if not scenario.bell_shifts:
        return []
    table = bell_curve_table(scenario)
    return [
        f"{counted(scenario.moved_schools, 'school')} moved; the new bells are in schools.csv",
        *aligned(table),
        *["To move fewer schools, solve again with --most-moved."] * (len(table) > 3),
    ]


def _student_lines(scenario: Scenario) -> list[str]:
    from solver.evaluation.display import Display
    from solver.evaluation.walks import walk_sentence
    from solver.io.plan_folder import ASSIGNMENTS_FILE, CHANGES_FILE

    if not (roster := scenario.district.roster):
        return []
    stops = counted(len(scenario.district.stops), "stop")
    return [
        f"{stops}. {walk_sentence(scenario.district, Display())}",
        *["With --place-stops, fewer buses may do."] * (not roster.places_stops),
        f"Each student's stop, bus and times are in {ASSIGNMENTS_FILE}",
        *[f"{roster.changes_sentence} They are in {CHANGES_FILE}"] * bool(roster.changes),
    ]
