"""Write a cover as an ordinary plan folder, with its own papers beside the plan's files."""

import json
from collections.abc import Sequence
from datetime import date
from os import PathLike
from pathlib import Path

from solver.cover.changes import cover_changes
from solver.evaluation.display import Display
from solver.io.plan_folder import COVER_FILES, write_plan
from solver.model.errors import InputError
from solver.model.office import Office
from solver.model.scenario import Scenario
from solver.reports.cover_calls import cover_calls
from solver.reports.cover_sheets import cover_sheets
from solver.reports.report_data import ReportData
from solver.runtime.files import write_files


def write_cover(
    usual: Scenario,
    covered: Scenario,
    folder: str | PathLike[str],
    display: Display | None = None,
    *,
    office: Office | None = None,
    dates: Sequence[date] = (),
) -> None:
    """Write the `covered` plan's folder, with the drivers' sheets, the call list and the figures.

    `usual` is the scenario that was given to `cover`. The sheets show the `office`'s phone number
    and logo, and the `dates` on which the cover holds.
    """
    days = cover_changes(usual, covered)
    data = ReportData(covered, display or Display(), office=office or Office())
    if not days:
        raise InputError("No bus of the first plan is out in the second, so it is not a cover.")
    figures = json.dumps([day.summary() for day in days], indent=2).encode() + b"\n"
    papers = cover_sheets(data, days, dates), cover_calls(data, days, dates), figures
    write_plan(covered, folder)
    write_files(Path(folder), dict(zip(COVER_FILES, papers, strict=True)))
