"""`bellroute check` lists the rules that a plan breaks."""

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
    """Check a plan against the district and the rules.

    Each broken rule is printed, and the exit status is then 1.
    """
    from solver.cli.progress_bar import progress_bar
    from solver.evaluation.extra_buses import extra_buses_sentence
    from solver.io.tables import Source
    from solver.io.visits import read_visits
    from solver.scenarios.verification import check
    from solver.travel import SOURCE_NOTES, travel_for

    rules = rules_from(options)
    if merged_plan := _plan_to_merge_with(plan, options["rules_from"]):
        options["rules_from"] = merged_plan
    district = district_from(options, rules, keeps_stops=bool(merged_plan))
    with progress_bar() as progress:
        travel = travel_for(district, rules, progress.during("routing"))
    tell([*district.warnings, *travel.warnings], "Warning: ")
    visits = read_visits(
        Source.load(plan / "visits.csv" if plan.is_dir() else plan), district, rules
    )
    if extra_buses := extra_buses_sentence(visits):
        tell([extra_buses], "Warning: ")
    faults = check(district, visits, rules)
    tell(faults or [f"The plan is valid. {SOURCE_NOTES[travel.source]}."], err=False)
    if faults:
        advice = (
            "If it was made under other rules, repeat those flags or add --rules-from PLAN_DIR."
        )
        tell([f"The plan has {counted(len(faults), 'problem')}. {advice}"])
        raise SystemExit(FAULTS_FOUND)


def _plan_to_merge_with(plan: Path, rules_plan: Path | None) -> Path | None:
    """Return the path of the saved plan whose edits `bellroute check` must apply to its input.

    `plan` is the folder or file being checked. If it was updated or edited, it holds changes that
    the district's files lack, which are merged as `solve --update` would. Otherwise return None. A
    visits.csv outside its plan folder is assumed to come from `rules_plan`, the folder that
    `--rules-from` names.
    """
    from solver.io.plan_folder import SCENARIO_FILE, read_plan

    scenario_file = (plan if plan.is_dir() else plan.parent) / SCENARIO_FILE
    is_in_folder = (plan.is_dir() or plan.name == "visits.csv") and scenario_file.is_file()
    if (source := scenario_file if is_in_folder else rules_plan) is None:
        return None
    scenario = read_plan(source)
    is_updated = any(stage.name == "updated" for stage in scenario.stages)
    return source if is_updated or scenario.district.as_loaded else None
