"""`bellroute check`."""

from pathlib import Path
from typing import Any

import click

from solver.cli.inputs import district_from, input_options
from solver.cli.options import PATH, rules_from, rules_options
from solver.cli.terminal import Command, tell
from solver.model.wording import counted

FAULTS_FOUND = 1


@click.command("check", cls=Command)
@input_options
@click.option("--plan", type=PATH, required=True, metavar="VISITS_CSV", help="The plan to check.")
@rules_options
def check_command(plan: Path, **options: Any) -> None:
    """Check a plan against a district and rules. The exit status is 1 if it has faults."""
    from solver.cli.progress_bar import progress_bar
    from solver.evaluation.lacking import lacking_sentence
    from solver.io.tables import Source
    from solver.io.visits import read_visits
    from solver.scenarios.verification import check
    from solver.travel import SOURCE_NOTES, travel_for

    rules = rules_from(options)
    if merged_plan := _merged_plan(plan, options["rules_from"]):
        options["rules_from"] = merged_plan
    district = district_from(options, rules, keeps_stops=bool(merged_plan))
    with progress_bar() as progress:
        travel = travel_for(district, rules, progress.during("routing"))
    tell([*district.warnings, *travel.warnings], "Warning: ")
    visits = read_visits(
        Source.load(plan / "visits.csv" if plan.is_dir() else plan), district, rules
    )
    tell(list(filter(None, [lacking_sentence(visits)])), "Warning: ")
    faults = check(district, visits, rules)
    tell(faults or [f"The plan is valid. {SOURCE_NOTES[travel.source]}."], err=False)
    if faults:
        tell([f"{counted(len(faults), 'fault')}. Are these the rules that the plan was made with?"])
        raise SystemExit(FAULTS_FOUND)


def _merged_plan(plan: Path, rules_plan: Path | None) -> Path | None:
    """Find the plan's scenario file, if an update or an edit put more in it than the input has.

    The input is then merged with it as `solve --update` would. A table of visits that stands alone
    is taken for that of the plan which gives the rules.
    """
    from solver.io.plan_folder import SCENARIO_FILE, read_plan

    beside = (plan if plan.is_dir() else plan.parent) / SCENARIO_FILE
    is_in_folder = (plan.is_dir() or plan.name == "visits.csv") and beside.is_file()
    if (source := beside if is_in_folder else rules_plan) is None:
        return None
    scenario = read_plan(source)
    is_updated = any(stage.name == "updated" for stage in scenario.stages)
    return source if is_updated or scenario.district.as_loaded else None
