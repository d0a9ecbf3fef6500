"""`bellroute cover` plans the same day without some of its buses."""

from datetime import date
from pathlib import Path

import click

from solver.cli.options import PATH, out_option
from solver.cli.paper_options import logo_option, office_of, phone_option
from solver.cli.terminal import Command, tell
from solver.model.days import EVERY_WEEKDAY
from solver.model.errors import InputError
from solver.model.typed_dates import parse_date


@click.command("cover", cls=Command)
@click.argument("plan", metavar="PLAN_DIR", type=PATH)
@click.option(
    "--without",
    metavar="BUS",
    multiple=True,
    required=True,
    help="The number of a bus that is out. Repeat it for each one.",
)
@click.option(
    "--spare-drivers",
    type=click.IntRange(min=0),
    default=0,
    show_default=True,
    metavar="N",
    help="How many drivers are free to take a spare bus.",
)
@click.option(
    "--weekdays",
    metavar="LETTERS",
    help="Cover only these days, as letters of MTWRF. R is Thursday. By default, every day.",
)
@click.option("--special-day", metavar="NAME", help="Cover only this special day.")
@click.option(
    "--date",
    "typed_date",
    metavar="DATE",
    help="Cover only this date, as 2027-09-14 or 9/14/2027, for the students enrolled then.",
)
@phone_option
@logo_option
@out_option
def cover_command(
    plan: Path,
    without: tuple[str, ...],
    spare_drivers: int,
    weekdays: str | None,
    special_day: str | None,
    typed_date: str | None,
    phone: str | None,
    logo: Path | None,
    out: Path,
) -> None:
    """Cover for a bus that is out, with the least lateness.

    Its stops go to a spare bus if there is a driver for one, and otherwise to the other buses.
    PLAN_DIR stays as it is. The new plan folder also has a sheet for each driver who helps, and a
    list of the families to call. For example:

    \b
      bellroute cover plan --without 12 --out monday
    """
    from solver.cover.changes import cover_changes
    from solver.cover.stage import cover
    from solver.io.plan_folder import COVER_FILES, read_plan
    from solver.reports.cover_folder import write_cover
    from solver.reports.cover_summary import LATENESS, cover_sentences, out_text
    from solver.service.enrollment import plan_on

    office, usual = office_of(phone, logo), read_plan(plan)
    dates = [] if typed_date is None else [parse_date(typed_date, "--date")]
    if dates:
        weekdays = _weekday_of(dates[0], weekdays)
        usual = plan_on(usual, dates[0])
    if out.exists() and out.samefile(plan if plan.is_dir() else plan.parent):
        raise InputError(f"{out}: this would overwrite the usual plan. Choose another folder.")
    covered = cover(
        usual, without, spare_drivers=spare_drivers, weekdays=weekdays, special_day=special_day
    )
    write_cover(usual, covered, out, office=office, dates=dates)
    tell([fault.text for fault in covered.broken_rules if fault.severity == "unsafe"], "Warning: ")
    days = cover_changes(usual, covered)
    for day in days:
        prefix = f"{day.day.short_title}: " if usual.plan.other_days else ""
        tell([f"{out_text(day.out)}.", *cover_sentences(day, usual.district)], prefix, err=False)
    if any(day.worst_late_seconds for day in days):
        tell([LATENESS], err=False)
    sheets, calls, _ = COVER_FILES
    papers = f"The drivers' sheets are in {sheets}, and the families to call in {calls}"
    tell([papers, f"The plan is in {out}"], err=False)


def _weekday_of(day: date, weekdays: str | None) -> str:
    """Return the letter of the weekday that `--date` gives."""
    if weekdays is not None:
        raise InputError("--date already gives the weekday. Leave out --date or --weekdays.")
    if day.weekday() >= len(EVERY_WEEKDAY):
        raise InputError(f"--date {day} is a {day:%A}. Choose a school day.")
    return EVERY_WEEKDAY[day.weekday()]
