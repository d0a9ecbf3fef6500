"""`bellroute report` makes a document from a saved plan."""

from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import click

from solver.cli.options import PATH, given, settings_options
from solver.cli.paper_options import paper_details, paper_options
from solver.cli.terminal import Command, tell
from solver.evaluation.count_date import CountDate
from solver.evaluation.display import Display
from solver.model.errors import InputError
from solver.model.scenario import Scenario


@click.command("report", cls=Command)
@click.argument("plan", type=PATH, metavar="PLAN_DIR")
@click.option(
    "--out",
    type=PATH,
    required=True,
    metavar="FILE",
    help="The file to write. It must end in .pdf, .html, .csv, .xlsx, .geojson or .gpx.",
)
@click.option(
    "--for",
    "readers",
    type=click.Choice(["board", "drivers", "schools", "families", "calls", "dismissal", "state"]),
    help='Who will read it, or "calls" for a .csv call list, or "dismissal" for the schools\' '
    "dismissal lists. A .pdf is for the board unless you say otherwise, but a .xlsx is fit to "
    "publish only with --for board or state.",
)
@click.option(
    "--baseline",
    type=PATH,
    metavar="PLAN_DIR|VISITS_CSV",
    help="The plan to compare with. Without one, no savings are claimed. With --for families, "
    "only families whose notice has changed since that plan get a new one.",
)
@click.option("--district", metavar="NAME", help="The district's name, to put on every page.")
@click.option(
    "--show-stops",
    is_flag=True,
    help="Show stops on the board's maps. Stops can reveal homes, so do not publish it.",
)
@click.option(
    "--list-riders",
    is_flag=True,
    help="Name the students on the drivers' sheets, with their notes and medical alerts.",
)
@click.option(
    "--short",
    is_flag=True,
    help="With --for drivers, leave out turns and maps, to fit a morning or afternoon on a page.",
)
@click.option(
    "--count-date",
    type=click.DateTime(["%Y-%m-%d"]),
    metavar="YYYY-MM-DD",
    help="With --for state, the school day on which riders are counted.",
)
@click.option(
    "--distances",
    metavar="LIST",
    help="With --for state, the distances from school to count riders between. Default: 1,1.5,2.",
)
@click.option("--bus", metavar="NUMBER", help="With --for drivers or calls, include only this bus.")
@click.option(
    "--special-day",
    metavar="NAME",
    help="Export this special day in place of the weekdays, to a .csv, .geojson or .gpx file.",
)
@paper_options
@partial(settings_options, Display)
def report_command(plan: Path, out: Path, readers: str | None, **options: Any) -> None:
    """Make a report, slides or an export from a plan folder.

    The ending of FILE chooses the kind. A .pdf is the board report; with --for, it is the drivers'
    sheets, the schools' sheets or the families' notices. A .html file is the board's slides.
    A .csv file is the students' assignments; with --for calls, it is the guardians' phones by bus.
    A .xlsx file is the planner's workbook, which names every stop; with --for board, it is the
    board's, which names none. Use .geojson for a GIS, and .gpx for a GPS device. With --for state,
    a .pdf or a .xlsx is the state's mileage and ridership report.
    """
    from solver.cli.progress_bar import progress_bar
    from solver.evaluation.rechecking import recheck
    from solver.evaluation.weekdays import school_weekdays, week_periods
    from solver.io.plan_folder import read_plan_unchecked
    from solver.reports.documents import BOARD_DOCUMENTS, DAY_EXPORTS, DOCUMENTS
    from solver.reports.report_data import ReportData
    from solver.runtime.files import write_files
    from solver.scenarios.saving_basis import why_not_comparable
    from solver.service.enrollment import plan_on

    key = _document_key(out, readers, options)
    document = DOCUMENTS[key]
    if options["special_day"] and key not in DAY_EXPORTS:
        raise InputError(
            "--special-day applies only to assignments, GeoJSON and GPX. Leave it out."
        )
    starts, office = paper_details(key, options)
    count_date = _count_date(readers, options)
    display = Display(**given(Display, options))
    scenario = recheck(read_plan_unchecked(plan))
    if starts and key not in BOARD_DOCUMENTS:
        # A notice gives a child's first day, so a family can have it ahead of time.
        day = count_date.day if count_date else starts
        scenario = plan_on(scenario, day, keeps_later_starters=key == "families")
    if options["district"]:
        scenario = replace(scenario, district=replace(scenario.district, name=options["district"]))
    if document.extension == "xlsx" and not scenario.name:
        scenario = replace(scenario, name=_folder_name(plan))
    baseline = _read_baseline(options["baseline"], scenario) if options["baseline"] else None
    refusal = why_not_comparable(scenario, baseline) if baseline else ""
    if baseline and week_periods(baseline.plan) != week_periods(scenario.plan):
        raise InputError(f"{refusal} Choose a baseline that covers the same part of the day.")
    if baseline and school_weekdays(baseline.plan) != school_weekdays(scenario.plan):
        raise InputError(f"{refusal} Choose a baseline that covers the same days.")
    write_files(out.parent, {})
    with progress_bar() as progress:
        printing = progress.during("printing")
        printing.advance(0)
        data = ReportData(
            scenario,
            display,
            baseline,
            options["show_stops"],
            progress=printing,
            bus=options["bus"],
            notices_since=baseline,
            special_day=options["special_day"],
            starts=starts,
            office=office,
            count_date=count_date,
        )
        contents = document.make(data)
    write_files(out.parent, {out.name: contents})
    tell(scenario.faults, "Warning: ")
    if refusal and key != "families":
        tell([f"No saving is stated. {refusal}"], "Warning: ")
    tell([f"{document.title}: {out}"], err=False)
    if caution := document.privacy_with(data).caution:
        tell([caution])


def _document_key(out: Path, readers: str | None, options: dict[str, Any]) -> str:
    """Choose which kind of document to make, from the ending of the file `out` and the flags.

    `readers` is the value of `--for`, such as "drivers". Returns a key of `DOCUMENTS`.
    """
    from solver.reports.documents import BOARD_DOCUMENTS, DOCUMENTS, STATE_DOCUMENTS

    endings = {key: f".{document.extension}" for key, document in DOCUMENTS.items()}
    fitting = [key for key, ending in endings.items() if ending == out.suffix.lower()]
    if not fitting:
        allowed = ", ".join(dict.fromkeys(endings.values()))
        raise InputError(f"{out}: the file's name must end in one of these: {allowed}.")
    if readers:
        keys = {"board": BOARD_DOCUMENTS, "state": STATE_DOCUMENTS}.get(readers, (readers,))
        fitting = [key for key in keys if key in fitting]
        if not fitting:
            allowed = " or ".join(endings[key] for key in keys)
            raise InputError(f"{out}: with --for {readers}, the file's name must end in {allowed}.")
    if options["list_riders"] and readers != "drivers":
        raise InputError("--list-riders applies only to drivers' sheets. Add --for drivers.")
    if options["bus"] and readers not in ("drivers", "calls"):
        raise InputError(
            "--bus applies only to drivers' sheets and call lists. Add --for drivers or calls."
        )
    if options["short"] and readers != "drivers":
        raise InputError("--short applies only to drivers' sheets. Add --for drivers.")
    if options["short"] and options["list_riders"]:
        raise InputError(
            "A short sheet has no room for riders. Leave out --short or --list-riders."
        )
    if options["list_riders"]:
        return "riders"
    return "drivers-short" if options["short"] else fitting[0]


def _count_date(readers: str | None, options: dict[str, Any]) -> CountDate | None:
    """Return what the flags say of the state report's count, or None for another document."""
    if readers != "state":
        if options["count_date"] or options["distances"]:
            raise InputError(
                "--count-date and --distances apply only to the state report. Add --for state."
            )
        return None
    if not options["count_date"]:
        raise InputError("The state report needs a count date. Add --count-date YYYY-MM-DD.")
    return CountDate.typed(options["count_date"].date(), options["distances"])


def _folder_name(plan: Path) -> str:
    """Return the name of a plan's folder, given the folder or a file in it."""
    path = plan.resolve()
    return path.name if path.is_dir() else path.parent.name


def _read_baseline(path: Path, scenario: Scenario) -> Scenario:
    """Read the plan that a report compares `scenario` with, from a plan folder or a table.

    A table lists the stops that each bus visits. Its times are worked out under `scenario`'s rules,
    with the bell times in the district's files, unless its own times follow newer ones.
    """
    from solver.io.plan_folder import read_plan
    from solver.scenarios.todays_routes import import_routes_for, seated_for

    if path.is_dir() or path.suffix.lower() == ".json":
        return seated_for(read_plan(path), scenario)
    return import_routes_for(scenario, path, scenario.rules)
