"""`bellroute inspect`."""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from solver.cli.inputs import accepted, how_to_answer, reading_from, reading_options
from solver.cli.options import PATH
from solver.cli.terminal import Command, tell
from solver.model.district import District
from solver.model.rules import Rules
from solver.model.units import METERS

if TYPE_CHECKING:
    from solver.io.reading import Reading

MOST_REMARKS = 100


@click.command("inspect", cls=Command)
@reading_options
@click.option(
    "--period",
    type=click.Choice(["auto", "am", "pm", "day"]),
    default="auto",
    help="The period that needs bells.",
)
@click.option(
    "--plane-unit",
    type=click.Choice(list(METERS)),
    default="feet",
    help="What x and y measure, unless their headings say.",
)
@click.option(
    "--save-choices",
    type=PATH,
    metavar="FILE.json",
    help="Keep --column, --answer, --crs and --roster, for --choices with next year's files.",
)
def inspect_command(save_choices: Path | None, **options: Any) -> None:
    """Show what is read, assumed, merged and left unread, with no solve.

    INPUT is as for `solve`. The exit status is 2 if it would be refused.
    """
    from solver.io.reading.memory import load_memory, remember, to_document
    from solver.runtime.files import write_files

    rules = Rules(period=options["period"], plane_unit=options["plane_unit"])
    reading = reading_from(options, rules)
    tell([*_tables(reading), *_result(reading, rules), *_remarks(reading)], err=False)
    accepted(reading)
    if save_choices:
        earlier = load_memory(save_choices) if save_choices.exists() else []
        document = json.dumps(to_document(remember(reading, earlier)), indent=2)
        write_files(save_choices.parent, {save_choices.name: document.encode() + b"\n"})
        tell([f"The choices are in {save_choices}"], err=False)


def _aligned(rows: list[list[str]], left: int) -> Iterator[str]:
    """The first `left` columns stand to the left, and the others to the right."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        cells = enumerate(zip(row, widths, strict=True))
        padded = (own.ljust(width) if at < left else own.rjust(width) for at, (own, width) in cells)
        yield "  " + "  ".join(padded).rstrip()


def _tables(reading: "Reading") -> Iterator[str]:
    from solver.io.reading.summary import column_reading, sheet_line

    for sheet in reading.sheets:
        yield f"{sheet.name} · {sheet_line(sheet)}"
        if sheet.kind != "other":
            columns = enumerate(sheet.headings)
            rows = [[own[:60], column_reading(sheet, at) or "not read"] for at, own in columns]
            yield from _aligned(rows, 2)
        yield ""


def _result(reading: "Reading", rules: Rules) -> Iterator[str]:
    from solver.evaluation.display import Display
    from solver.io.reading.summary import fleet_listing, headline, schools_listing

    if isinstance(district := reading.outcome, District):
        listing = schools_listing(district, Display())
        yield headline(district, Display(), rules.plane_unit)
        yield from _aligned([listing.headings, *listing.rows], 1)
        yield ""
        if (fleet := fleet_listing(district)).rows:
            yield from _aligned([fleet.headings, *fleet.rows], 1)
            yield ""


def _remarks(reading: "Reading") -> Iterator[str]:
    from solver.io.reading.account import TOPICS

    for topic, title in TOPICS.items():
        remarks = reading.account.about(topic)
        if remarks:
            yield title
        for remark in remarks[:MOST_REMARKS]:
            yield f"  {remark.sentence}"
            if remark.question:
                yield f"      {how_to_answer(remark.question)}"
        if len(remarks) > MOST_REMARKS:
            yield f"  … and {len(remarks) - MOST_REMARKS:,} more."
    if isinstance(reading.outcome, District) and not reading.account.about("doubt"):
        yield "Nothing is in doubt."
