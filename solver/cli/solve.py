"""`bellroute solve` plans a district and saves the plan."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import click

from solver.cli.inputs import input_options
from solver.cli.kept_plan import district_and_kept_plan
from solver.cli.options import (
    PATH,
    keep_option,
    out_option,
    rules_from,
    rules_options,
    search_from,
    search_options,
)
from solver.cli.terminal import Command, aligned, tell
from solver.model.errors import InputError
from solver.model.scenario import Scenario
from solver.model.search import PRIORITIES, STAGE_LABELS
from solver.model.wording import counted


@click.command("solve", cls=Command)
@input_options
@out_option
@click.option(
    "--update",
    type=PATH,
    metavar="PLAN_DIR",
    help="Update a saved plan for the new input, changing as little as possible.",
)
@click.option(
    "--repair",
    is_flag=True,
    help="With --update, also fix the rules that the plan already broke, which may move students.",
)
@keep_option
@rules_options
@search_options
def solve_command(out: Path, update: Path | None, repair: bool, **options: Any) -> None:
    """Plan a district's routes, and save the plan in a folder.

    INPUT is a schools file and a stops file in either order, a workbook, a student roster, or a
    folder that holds them. You may add a table of your buses. For example:

    \b
      bellroute solve schools.csv stops.csv --max-ride 50 --out plan
    """
    from solver.cli.progress_bar import progress_bar
    from solver.cli.summary import summary_lines
    from solver.io.plan_folder import read_plan, refuse_to_replace_schools, write_plan
    from solver.runtime.files import write_files
    from solver.scenarios.update import update_plan
    from solver.solve import solve

    if repair and not update:
        raise InputError("--repair fixes a saved plan. Name its folder with --update.")
    options["rules_from"] = options["rules_from"] or update
    rules, search = rules_from(options), search_from(options)
    has_priorities = any(options[name] for name in (*PRIORITIES, "keep"))
    if has_priorities and (update or search.until != "fleet"):
        raise InputError(
            "--ride-weight, --buses and --keep are for the fleet search, which does not run with "
            f"{'--update' if update else f'--until {search.until}'}. Leave them out."
        )
    district, keep = district_and_kept_plan(options, rules, keeps_stops=bool(update))
    rules.periods(district)
    if search.shift_bells:
        refuse_to_replace_schools(out)
    write_files(out, {})  # a folder that cannot be made is refused before the work, not after
    with progress_bar() as progress:
        if update:
            scenario = update_plan(read_plan(update), district, rules, progress, repairs=repair)
        else:
            scenario = solve(district, rules, search, keep=keep, progress=progress)
    write_plan(scenario, out)
    tell(scenario.warnings, "Warning: ")
    tell(scenario.faults, "Broken rule: ")
    lines = [*summary_lines(scenario), *_stage_lines(scenario), *_bell_lines(scenario)]
    tell([*filter(None, lines), f"The plan is in {out}"], err=False)


def _stage_lines(scenario: Scenario) -> Iterator[str]:
    """Yield lines on the buses that each stage of the solver needed, and whether fewer could do."""
    stages = ", ".join(
        f"{STAGE_LABELS[stage.name].lower()} {stage.plan.fleet}" for stage in scenario.stages
    )
    yield f"Buses needed after each stage of the solver: {stages}"
    if scenario.lower_bound == scenario.plan.fleet:
        yield "That is the fewest possible under these rules."


def _bell_lines(scenario: Scenario) -> Iterator[str]:
    """Yield lines on the bell times that the search moved, and on how many buses that saves."""
    from solver.evaluation.bell_curve import bell_curve_table

    if not scenario.bell_shifts:
        return
    schools = counted(scenario.moved_schools, "school")
    yield f"Bell times moved at {schools}. The new times are in schools.csv"
    table = bell_curve_table(scenario)
    yield from aligned(table)
    if len(table) > 3:
        yield "To move fewer schools, solve again with --most-moved."
