"""`bellroute trade-off` shows what the district would gain from more buses."""

from dataclasses import asdict
from functools import partial
from pathlib import Path
from typing import Any

import click

from solver.cli.inputs import district_from, input_options
from solver.cli.options import (
    given,
    keep_option,
    out_option,
    plan_to_keep,
    rules_from,
    rules_options,
    search_from,
    search_options,
    settings_options,
)
from solver.cli.terminal import Command, aligned, tell
from solver.evaluation.costs import Costs
from solver.evaluation.display import Display
from solver.model.errors import InputError
from solver.model.wording import exact_clock, listed

TABLE_FILE = "trade-off.csv"


@click.command("trade-off", cls=Command)
@input_options
@out_option
@keep_option
@partial(settings_options, Costs)
@rules_options
@search_options
def trade_off_command(out: Path, **options: Any) -> None:
    """Show how extra buses would shorten rides.

    It makes a plan with the fewest buses, and several with more.
    DIR gets a plan folder for each fleet, such as 23-buses, and their figures in trade-off.csv.
    """
    from solver.cli.progress_bar import progress_bar
    from solver.evaluation.trade_off import trade_off_sentence, trade_off_table
    from solver.io.escaping import csv_bytes
    from solver.io.plan_folder import write_plan
    from solver.runtime.files import write_files
    from solver.scenarios.trade_off import trade_off

    rules, search = rules_from(options), search_from(options)
    if search.buses:
        raise InputError("A trade-off chooses its own numbers of buses, so leave out --buses.")
    district, display = district_from(options, rules), Display(**given(Costs, options))
    keep = plan_to_keep(options, district, rules)
    write_files(out, {})
    with progress_bar() as progress:
        plans = trade_off(district, rules, search, keep=keep, progress=progress)
    points, rows = plans[0].trade_off, []
    refusals: list[str] = []
    for plan, point in zip(plans, points, strict=True):
        try:
            write_plan(plan, out / (folder := f"{point.buses}-buses"))
        except InputError as error:  # the other plans must not be lost with it
            refusals += error.problems
        pickup = "" if point.earliest_pickup is None else exact_clock(point.earliest_pickup)
        extra_columns = {"yearly_cost": round(display.yearly(point)), "folder": folder}
        rows.append(asdict(point) | {"earliest_pickup": pickup} | extra_columns)
    write_files(out, {TABLE_FILE: csv_bytes([[*rows[0]], *([*row.values()] for row in rows)])})
    if refusals:
        raise InputError(*refusals)
    lines = aligned(trade_off_table(points, display))
    tell(plans[0].warnings, "Warning: ")
    folders = {path.name for path in out.glob("*-buses")}
    if old_folders := sorted(folders - {row["folder"] for row in rows}):
        tell([f"{out} still holds {listed(old_folders)} from an earlier trade-off."], "Warning: ")
    tell([*lines, trade_off_sentence(points, display), f"The plans are in {out}"], err=False)
