"""`bellroute improve` makes a new plan from today's routes, keeping some part of them."""

from pathlib import Path
from typing import Any

import click

from solver.cli.options import PATH, given, out_option, search_options, settings_options
from solver.cli.terminal import Command, tell
from solver.model.errors import InputError
from solver.model.keeping import CHOICES, Keeping
from solver.model.rules import Rules
from solver.model.search import Search
from solver.model.wording import counted


def _rule_options(command: Any) -> Any:
    return settings_options(Rules, command)


@click.command("improve", cls=Command)
@click.argument("today", metavar="PLAN_DIR", type=PATH)
@click.option(
    "--keeping",
    type=click.Choice(list(CHOICES)),
    required=True,
    help="What stays. routes: the stops and routes, with what is broken fixed. stops: only the "
    "stops. nothing: start afresh.",
)
@out_option
@_rule_options
@search_options
def improve_command(today: Path, keeping: Keeping, out: Path, **options: Any) -> None:
    """Improve on today's routes, and save the new plan in another folder.

    PLAN_DIR is the folder that `import` wrote, and stays as it is. Its rules apply unless a flag
    overrides them. Unless you keep nothing, a student keeps their stop if it is safe and near
    enough. For example:

    \b
      bellroute improve today --keeping routes --out fixed
    """
    from solver.cli.progress_bar import progress_bar
    from solver.cli.summary import summary_lines
    from solver.io.plan_folder import read_plan, write_plan
    from solver.runtime.files import write_files
    from solver.scenarios.improve_today import improve_today

    old = read_plan(today)
    if out.exists() and out.samefile(today if today.is_dir() else today.parent):
        raise InputError(f"{out}: this would overwrite today's plan. Choose another folder.")
    rules = old.rules.replace(**given(Rules, options))
    search = old.search.replace(**given(Search, options))
    write_files(out, {})  # a folder that cannot be made is refused before the work, not after
    with progress_bar() as progress:
        scenario = improve_today(old, keeping, rules, search, progress=progress)
    write_plan(scenario, out)
    tell(scenario.warnings, "Warning: ")
    tell(scenario.faults, "Broken rule: ")
    buses = counted(old.plan.fleet, "bus", "buses")
    before = f"Today's routes use {buses}, and break {counted(len(old.faults), 'rule')}."
    tell([*filter(None, summary_lines(scenario)), before, f"The plan is in {out}"], err=False)
