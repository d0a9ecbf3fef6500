"""`bellroute ways-to-save` lists a district's choices for making a plan cheaper."""

from functools import partial
from pathlib import Path
from typing import Any

import click

from solver.cli.options import PATH, given, out_option, settings_options
from solver.cli.plan_tables import write_plans_and_table
from solver.cli.terminal import Command, aligned, tell
from solver.evaluation.costs import Costs
from solver.evaluation.display import Display
from solver.model.errors import InputError
from solver.model.scenario import Scenario
from solver.model.search import LIMITS, Search
from solver.model.ways import Way, WaysToSave
from solver.model.wording import listed

TABLE_FILE = "ways-to-save.csv"


def _parse_dollars(_context: click.Context, _option: Any, text: str | None) -> float | None:
    """Read an amount such as 200000 or $200,000."""
    try:
        return None if text is None else float(text.strip().removeprefix("$").replace(",", ""))
    except ValueError:
        raise click.BadParameter(f'"{text}" is not a number of dollars, such as 200000.') from None


@click.command("ways-to-save", cls=Command)
@click.argument("plan", type=PATH, metavar="PLAN_DIR")
@out_option
@click.option(
    "--save", metavar="DOLLARS", callback=_parse_dollars, help="How much must be saved each year."
)
@partial(settings_options, Costs)
@partial(settings_options, Search, only=(*LIMITS, "seed", "threads"))
def ways_to_save_command(plan: Path, out: Path, save: float | None, **options: Any) -> None:
    """Find ways to make a plan cheaper, and show whom each one affects.

    It tries a few new bells, longer rides and walks, wider walk zones, shared trips and a lower
    on-time target, alone and in pairs. It never changes a safety rule. DIR gets a plan folder for
    each choice, and their figures in ways-to-save.csv. Each of its 10 to 20 searches gets about an
    eighth of the effort or limit that is set, and as much again if it saves a bus.
    """
    from solver.cli.progress_bar import progress_bar
    from solver.evaluation.rechecking import recheck
    from solver.evaluation.ways import refuse_unfit_start, shown_ways
    from solver.evaluation.ways_text import ways_notes, ways_sentence, ways_table
    from solver.io.plan_folder import read_plan_unchecked
    from solver.runtime.files import write_files
    from solver.scenarios.ways_to_save import ways_to_save

    search, display = Search(**given(Search, options)), Display(**given(Costs, options))
    start = recheck(read_plan_unchecked(plan))
    refuse_unfit_start(start, save)
    plan_folder = (plan if plan.is_dir() else plan.parent).resolve()
    if plan_folder.parent == out.resolve() and (out / TABLE_FILE).exists():
        raise InputError(f"{out}: the new choices could overwrite {plan}. Choose another folder.")
    write_files(out, {})
    announced: set[str] = set()

    def announce(result: WaysToSave, _plans: dict[str, Scenario]) -> None:
        """Print each way when it is first found, since the whole search takes minutes."""
        _, *rows = ways_table(result, result.ways, display)
        lines = [f"{title}: saves {saving} a year" for title, _, saving, *_ in rows]
        tell([line for line in lines if line not in announced], "So far: ")
        announced.update(lines)

    with progress_bar() as progress:
        plans = ways_to_save(
            start, search, save=save, costs=display, progress=progress, on_update=announce
        )
    result = plans[0].ways_to_save
    assert result is not None
    ways = shown_ways(result, display)
    _write_ways(result, ways, plans, display, out)
    table = ways_table(result, ways, display)
    heading, *lines = aligned([row[:-1] for row in table], left_columns=1)
    tell([heading], err=False)
    for line, row in zip(lines, table[1:], strict=True):
        tell([line, *(f"    {phrase}" for phrase in row[-1].splitlines())], err=False)
    closing = [*ways_notes(result, display), ways_sentence(result, display)]
    tell([*closing, f"The plans are in {out}"], err=False)


def _write_ways(
    result: WaysToSave, ways: list[Way], plans: list[Scenario], costs: Costs, out: Path
) -> None:
    """Write each way's plan folder, and the table. Warn of any other plan folders in `out`."""
    from solver.io.plan_folder import SCENARIO_FILE

    write_plans_and_table(plans, [_row(result, way, costs) for way in ways], out / TABLE_FILE)
    folders = {path.parent.name for path in out.glob(f"*/{SCENARIO_FILE}")}
    if others := sorted(folders - {way.key for way in ways}):
        tell([f"{out} also holds {listed(others)}, which this search did not make."], "Warning: ")


def _row(result: WaysToSave, way: Way, costs: Costs) -> dict[str, Any]:
    """Gather one way's figures, by their columns in the table."""
    from solver.evaluation.ways import meets_goal, yearly_cost, yearly_saving
    from solver.evaluation.ways_text import schools_phrase

    saving, burden = yearly_saving(result, way, costs), way.burden
    is_enough = "yes" if meets_goal(result, way, costs) else "no"
    row: dict[str, Any] = {
        "choice": way.title,
        "folder": way.key,
        "buses": way.figures.buses,
        "buses_saved": result.start.buses - way.figures.buses,
        "miles": way.figures.miles,
        "yearly_cost": yearly_cost(way.figures, costs),
        "yearly_saving": saving,
        "saving_beyond_better_routes": saving - yearly_saving(result, result.ways[0], costs),
        "meets_goal": is_enough if result.goal_dollars else "",
        "late_trips_per_day": round(way.figures.late_trips_per_day, 2),
        "students_affected": burden.affected,
        "no_longer_riding": burden.no_longer_riding,
    }
    for name in "new_bell", "longer_rides", "longer_walks", "earlier_pickups", "later_drop_offs":
        change, unit = getattr(burden, name), "miles" if name == "longer_walks" else "minutes"
        row[name] = change.students
        row[f"{name}_average_{unit}"] = round(change.average, 2)
        row[f"{name}_most_{unit}"] = round(change.most, 2)
    return row | {"affected_by_school": schools_phrase(way)}
