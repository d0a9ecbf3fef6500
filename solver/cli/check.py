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
    district = district_from(options, rules)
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
