"""`bellroute report`."""

from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import click

from solver.cli.options import PATH, given, settings_options
from solver.cli.terminal import Command, tell
from solver.evaluation.display import Display
from solver.model.errors import InputError
from solver.model.scenario import Scenario
from solver.model.wording import listed


@click.command("report", cls=Command)
@click.argument("plan", type=PATH, metavar="PLAN_DIR")
@click.option(
    "--out",
    type=PATH,
    required=True,
    metavar="FILE",
    help="A .pdf, .html, .xlsx, .geojson or .gpx.",
)
@click.option(
    "--for",
    "readers",
    type=click.Choice(["board", "drivers", "schools", "families"]),
    help="Whom a PDF is for.  [default: board]",
)
@click.option(
    "--baseline",
    type=PATH,
    metavar="PLAN_DIR|VISITS_CSV",
    help="The plan to count savings from. Without it none is claimed. With --for families, "
    "only those whose notice differs from its get one.",
)
@click.option("--district", metavar="NAME", help="The district's name, to put on every page.")
@click.option(
    "--show-stops", is_flag=True, help="Let the board's pages show stops. They are then not public."
)
@click.option("--list-riders", is_flag=True, help="Name the students on the drivers' sheets.")
@click.option("--bus", metavar="NUMBER", help="Only this bus's sheets, with --for drivers.")
@partial(settings_options, Display)
def report_command(plan: Path, out: Path, readers: str | None, **options: Any) -> None:
    """Make a document from a plan folder. The name of FILE says which.

    A .pdf is the board report, or with --for the drivers' or the schools' sheets or the
    families' notices; .html is the board's slides; .xlsx, .geojson and .gpx are for Excel, a GIS
    and a navigator.
    """
    from solver.cli.progress_bar import progress_bar
    from solver.evaluation.rechecking import recheck
    from solver.io.plan_folder import read_plan
    from solver.reports.documents import DOCUMENTS
    from solver.reports.report_data import ReportData
    from solver.runtime.files import write_files
    from solver.students.changes import needing_notices

    fitting = [key for key, own in DOCUMENTS.items() if f".{own.extension}" == out.suffix.lower()]
    if not fitting:
        endings = list(dict.fromkeys(f".{own.extension}" for own in DOCUMENTS.values()))
        raise InputError(f"{out}: a document's name ends in one of {listed(endings)}.")
    if readers and readers not in fitting and (readers, fitting) != ("board", ["slides"]):
        raise InputError(f"{out}: with --for {readers} the name must end in .pdf.")
    if (options["list_riders"] or options["bus"]) and readers != "drivers":
        raise InputError("--list-riders and --bus are for the drivers' sheets: add --for drivers.")
    key = "riders" if options["list_riders"] else readers if readers in fitting else fitting[0]
    document = DOCUMENTS[key]
    display = Display(**given(Display, options))
    scenario = recheck(read_plan(plan))
    if options["district"]:
        scenario = replace(scenario, district=replace(scenario.district, name=options["district"]))
    baseline = _baseline(options["baseline"], scenario) if options["baseline"] else None
    students = needing_notices(scenario, baseline) if baseline and key == "families" else None
    write_files(out.parent, {})
    with progress_bar() as progress:
        printing = progress.during("printing")
        printing.advance(0)
        made = document.make(
            ReportData(
                scenario,
                display,
                baseline,
                options["show_stops"],
                progress=printing,
                bus=options["bus"],
                students=students,
            )
        )
    write_files(out.parent, {out.name: made})
    tell(scenario.faults, "Warning: ")
    tell([f"{document.title}: {out}"], err=False)


def _baseline(path: Path, scenario: Scenario) -> Scenario:
    """A table of visits is timed under the plan's rules, with the bells as they were given."""
    from solver.io.plan_folder import read_plan
    from solver.io.tables import Source
    from solver.scenarios.imports import import_plan

    if path.is_dir() or path.suffix.lower() == ".json":
        return read_plan(path)
    return import_plan(Source.load(path), scenario.district_as_given, scenario.rules)
