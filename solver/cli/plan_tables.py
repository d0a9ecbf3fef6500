"""Write several plans into one folder, with the table that compares them."""

from pathlib import Path
from typing import Any

from solver.model.errors import InputError
from solver.model.scenario import Scenario


def write_plans_and_table(plans: list[Scenario], rows: list[dict[str, Any]], table: Path) -> None:
    """Write `rows` to the file `table`, and each plan beside it in the folder its row names."""
    from solver.io.escaping import csv_bytes
    from solver.io.plan_folder import write_plan
    from solver.runtime.files import write_files

    out = table.parent
    refusals: list[str] = []
    for plan, row in zip(plans, rows, strict=True):
        try:
            write_plan(plan, out / row["folder"])
        except InputError as error:  # the other plans must not be lost with it
            refusals += error.problems
    write_files(out, {table.name: csv_bytes([[*rows[0]], *([*row.values()] for row in rows)])})
    if refusals:
        raise InputError(*refusals)
