"""The options that name a district's files and say how to read them."""

import shlex
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import click

from solver.cli.options import PATH, Callback
from solver.cli.terminal import tell
from solver.model.district import District
from solver.model.errors import InputError
from solver.model.rules import Rules
from solver.model.wording import counted

if TYPE_CHECKING:
    from solver.io.reading import Reading
    from solver.io.reading.account import Question

READING_OPTIONS = (
    click.argument("inputs", metavar="INPUT...", nargs=-1, required=True, type=PATH),
    click.option(
        "--column",
        "columns",
        multiple=True,
        metavar="[FILE:]FIELD=HEADING",
        help="Say which column holds a field, as in students=Kids. It may be repeated.",
    ),
    click.option(
        "--answer",
        "answers",
        multiple=True,
        metavar="[FILE:]KEY=ANSWER",
        help="Settle something that `inspect` lists, as in day=wed. It may be repeated.",
    ),
    click.option(
        "--choices", type=PATH, metavar="FILE.json", help="Read as `inspect --save-choices` did."
    ),
    click.option("--crs", metavar="EPSG:CODE", help="The grid of x and y, such as State Plane's."),
    click.option("--roster", is_flag=True, help="Each row of the stops file is one student."),
    click.option(
        "--place-stops", is_flag=True, help="Place stops within a walk of a roster's homes."
    ),
    click.option("--skip-bad-rows", is_flag=True, help="Go on without the rows that are refused."),
    click.option("--swap-coordinates", is_flag=True, help="Swap latitude and longitude."),
    click.option("--encoding", metavar="NAME", help="The code page of text that is not Unicode."),
)
STREET_OPTIONS = (
    click.option(
        "--streets", type=PATH, metavar="FILE.osm.pbf", help="Drive on this OpenStreetMap extract."
    ),
    click.option(
        "--closures", type=PATH, metavar="FILE.geojson", help="Streets and areas to keep out of."
    ),
    click.option(
        "--addresses",
        type=PATH,
        metavar="FILE",
        help="Address points, or TIGER address ranges, in which to find a roster's homes.",
    ),
    click.option(
        "--census",
        is_flag=True,
        help="Send the addresses that are still not found, without names or ids, to the US Census "
        "Bureau's geocoder.",
    ),
    click.option(
        "--approved-stops", type=PATH, metavar="FILE", help="Place stops only at these places."
    ),
    click.option(
        "--hazards", type=PATH, metavar="FILE.geojson", help="Lines and areas that no walk crosses."
    ),
)


def reading_options(command: Callback) -> Callback:
    for option in reversed(READING_OPTIONS):
        command = option(command)
    return command


def input_options(command: Callback) -> Callback:
    for option in reversed(STREET_OPTIONS):
        command = option(command)
    return reading_options(command)


def _pairs(flag: str, form: str, texts: tuple[str, ...]) -> dict[str, str]:
    if unpaired := [text for text in texts if "=" not in text]:
        raise InputError(f'{flag} cannot be "{unpaired[0]}": write it as {form}.')
    return dict(text.split("=", 1) for text in texts)


def reading_from(options: dict[str, Any], rules: Rules, old: District | None = None) -> "Reading":
    """A roster that comes alone takes its schools from the `old` district, if that had one."""
    from solver.io.district_tables import school_sources
    from solver.io.reading import Choices, read_paths
    from solver.io.reading.completeness import IncompleteError
    from solver.io.reading.memory import load_memory
    from solver.io.tables import tables_in

    grid = {"crs": options["crs"]} if options["crs"] else {}
    choices = Choices(
        _pairs("--column", "FIELD=HEADING", options["columns"]),
        _pairs("--answer", "KEY=ANSWER", options["answers"]) | grid,
        period=rules.period,
        plane_unit=rules.plane_unit,
        **{
            name: options[name]
            for name in ("roster", "place_stops", "skip_bad_rows", "swap_coordinates", "encoding")
        },
    )
    memory = load_memory(options["choices"]) if options["choices"] else []
    reading = read_paths(options["inputs"], choices, memory)
    if old and old.roster and isinstance(reading.outcome, IncompleteError):
        return read_paths(options["inputs"], choices, memory, tables_in(school_sources(old)))
    return reading


def how_to_answer(question: "Question") -> str:
    if question.key == "crs":
        return "--crs EPSG:CODE"
    answers = [shlex.quote(own) for own in question.options]
    return f"--answer {question.key}={'|'.join(answers[:8])}{'|…' * (len(answers) > 8)}"


def accepted(reading: "Reading") -> District:
    """Its district. A refusal gains a line on the flag that would get past it."""
    from solver.io.reading.completeness import ColumnsError
    from solver.io.reading.reader import QuestionError, RowsError

    try:
        return reading.district
    except RowsError as error:
        rows = counted(error.rows, "row")
        way_out = f"Put that right, or add --skip-bad-rows to go on without {rows}."
        raise InputError(*error.problems, way_out) from None
    except ColumnsError as error:
        way_out = (
            "To say which column is which, add --column FIELD=HEADING; for a roster, --roster."
        )
        raise InputError(*error.problems, way_out) from None
    except QuestionError as error:
        asked = (own.question for own in reading.account.about("question") if own.question)
        ways_out = dict.fromkeys(f"To say, add {how_to_answer(own)}." for own in asked)
        raise InputError(*error.problems, *ways_out) from None


def district_from(options: dict[str, Any], rules: Rules, *, keeps_stops: bool = False) -> District:
    """The district, with stops placed for any roster. With `keeps_stops`, as `--update` has it."""
    from solver.cli.students import with_students_placed
    from solver.cli.updating import updated_district
    from solver.io.closures import close_streets
    from solver.io.plan_folder import read_plan
    from solver.students.known_homes import with_homes_of

    old = read_plan(options["rules_from"]).district_as_given if options["rules_from"] else None
    if old and not keeps_stops:
        # Nothing is merged, so a roster that comes alone takes the schools as they stand.
        old = replace(old, as_loaded=None)
    if old and old.roster:
        kind = "placed" if old.roster.places_stops else "addresses"
        options = options | {"answers": (f"stops={kind}", *options["answers"])}
    district = accepted(reading_from(options, rules, old))
    if old:
        district = district.with_streets(old.streets)
        district = updated_district(old, district) if keeps_stops else with_homes_of(district, old)
    district = _with_homes_and_streets(district, options)
    if options["closures"]:
        district = close_streets(district, options["closures"])
    return with_students_placed(district, old, rules, options, keeps_stops=keeps_stops)


def _with_homes_and_streets(district: District, options: dict[str, Any]) -> District:
    """Homes are looked for in the address file, the streets and the Census."""
    from solver.runtime.progress import Progress
    from solver.students.additions import add_addresses
    from solver.students.locating import add_streets, located_by_census, located_on

    if options["addresses"]:
        district = add_addresses(district, options["addresses"])
    if options["streets"]:
        tell(["Reading the streets..."])
        district = add_streets(district, options["streets"])
    else:
        district = located_on(district, district.streets)
    if options["census"] and district.roster and district.roster.unlocated:
        tell(["Asking the Census geocoder..."])
        district = located_by_census(district, Progress())
        district = add_streets(district, options["streets"]) if options["streets"] else district
    return district
