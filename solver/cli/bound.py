"""`bellroute bound`."""

from pathlib import Path
from typing import Any

import click

from solver.cli.options import district_from, given, input_options, rules_from, rules_options
from solver.cli.terminal import Command, ProgressBar, tell
from solver.io.plan_folder import SCENARIO_FILE, read_plan, record_bound
from solver.model.bound import PROOF_SECONDS
from solver.model.errors import InputError
from solver.model.rules import Rules
from solver.model.wording import bound_sentence
from solver.scenarios.lower_bound import bound_for, lower_bound


@click.command("bound", cls=Command)
@input_options
@click.option(
    "--seconds", type=float, default=PROOF_SECONDS, show_default=True, help="The time limit."
)
@rules_options
def bound_command(seconds: float, **options: Any) -> None:
    """Prove a number of buses that no plan can go below. Ctrl+C gives what is proven so far.

    INPUT is a district as for solve, or a plan folder. The bound is then for that plan's own data
    and rules, and is kept in the folder for its reports.
    """
    first, *others = options["inputs"]
    if not others and Path(first, SCENARIO_FILE).is_file():
        _bound_plan(first, seconds, options)
        return
    rules = rules_from(options)
    district = district_from(options, rules)
    with ProgressBar().showing() as monitor:
        buses = lower_bound(district, rules, seconds, monitor=monitor)
    tell(district.warnings, "Warning: ")
    tell([f"No plan under these rules can use fewer buses than {buses}"], err=False)


def _bound_plan(folder: Path, seconds: float, options: dict[str, Any]) -> None:
    if given(Rules, options) or any(options[name] for name in ("preset", "rules_from", "streets")):
        raise InputError(
            f"{folder}: a plan has its own rules and streets. For others, give its input files."
        )
    scenario = read_plan(folder)
    with ProgressBar().showing() as monitor:
        buses = bound_for(scenario, seconds, monitor)
    if read_plan(folder) != scenario:
        raise InputError(f"{folder}: the plan changed meanwhile, so nothing was written.")
    scenario = scenario.with_bound(buses)
    record_bound(scenario, folder)
    tell([bound_sentence(scenario.plan.fleet, scenario.lower_bound or buses)], err=False)
