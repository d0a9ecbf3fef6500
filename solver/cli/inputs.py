"""The options that name a district's files and say how to read them."""

from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any

import click

from solver.cli.answers import advice_on_questions, parse_pairs
from solver.cli.options import PATH, Callback
from solver.cli.terminal import tell
from solver.model.district import District
from solver.model.errors import InputError
from solver.model.rules import Rules
from solver.model.wording import counted

if TYPE_CHECKING:
    from solver.io.reading import Choices, Reading

READING_OPTIONS = (
    click.argument("inputs", metavar="INPUT...", nargs=-1, required=True, type=PATH),
    click.option(
        "--column",
        "columns",
        multiple=True,
        metavar="[FILE:]FIELD=HEADING",
        help="Say which column holds a field, as in students=Kids. Repeat it for more columns.",
    ),
    click.option(
        "--answer",
        "answers",
        multiple=True,
        metavar="[FILE:]KEY=ANSWER",
        help="Answer a question that `inspect` lists, as in day=wed. Repeat it for more answers.",
    ),
    click.option(
        "--choices",
        type=PATH,
        metavar="FILE.json",
        help="Reuse the columns and answers that `inspect --save-choices` saved.",
    ),
    click.option(
        "--crs",
        metavar="EPSG:CODE",
        help="The coordinate system of x and y, such as a State Plane zone.",
    ),
    click.option("--roster", is_flag=True, help="Read each row of the stops file as one student."),
    click.option(
        "--place-stops",
        is_flag=True,
        help="Group a roster's students at stops within walking distance of their homes.",
    ),
    click.option(
        "--skip-bad-rows", is_flag=True, help="Leave out the rows that have errors, and go on."
    ),
    click.option("--swap-coordinates", is_flag=True, help="Swap latitude and longitude."),
    click.option(
        "--encoding",
        metavar="NAME",
        help="The character encoding of a file that is not Unicode, such as cp1252.",
    ),
    click.option(
        "--streets",
        type=PATH,
        metavar="FILE.osm.pbf",
        help="Use the streets of this OpenStreetMap file for routes, and to find addresses.",
    ),
    click.option(
        "--addresses",
        type=PATH,
        metavar="FILE",
        help="A file of address points or TIGER address ranges, in which to find homes, schools, "
        "stops and yards.",
    ),
)
STREET_OPTIONS = (
    click.option(
        "--closures",
        type=PATH,
        metavar="FILE.geojson",
        help="Closed streets and areas, which buses must avoid.",
    ),
    click.option(
        "--census",
        is_flag=True,
        help="Send the addresses that are still not found, without names or ids, to the US Census "
        "Bureau's geocoder.",
    ),
    click.option(
        "--accept-close-matches",
        is_flag=True,
        help="Place a home at the one similar address that was found for it, such as 12 for 12B or "
        "the Census Bureau's inexact match. A warning lists these students.",
    ),
    click.option(
        "--approved-stops",
        type=PATH,
        metavar="FILE",
        help="Use only the stop locations in this file.",
    ),
    click.option(
        "--hazards",
        type=PATH,
        metavar="FILE.geojson",
        help="Lines and areas that students must not walk across.",
    ),
    click.option(
        "--sidewalks",
        type=PATH,
        metavar="FILE",
        help="A GIS layer of sidewalks, along which students may walk beside busy roads.",
    ),
    click.option(
        "--crossings",
        type=PATH,
        metavar="FILE",
        help="A GIS layer of marked crossings and crossing guards.",
    ),
)


def reading_options(command: Callback) -> Callback:
    """Add the INPUT argument to a command, with the options that say how to read its tables."""
    for option in reversed(READING_OPTIONS):
        command = option(command)
    return command


def input_options(command: Callback) -> Callback:
    """Add the INPUT argument to a command, with options for its tables, streets and addresses."""
    for option in reversed(STREET_OPTIONS):
        command = option(command)
    return reading_options(command)


def choices_from(options: dict[str, Any], rules: Rules) -> "Choices":
    """Return what the flags say about how to read the files."""
    from solver.io.reading import Choices

    crs_answer = {"crs": options["crs"]} if options["crs"] else {}
    return Choices(
        parse_pairs("--column", "FIELD=HEADING", options["columns"]),
        parse_pairs("--answer", "KEY=ANSWER", options["answers"]) | crs_answer,
        period=rules.period,
        plane_unit=rules.plane_unit,
        **{
            name: options[name]
            for name in ("roster", "place_stops", "skip_bad_rows", "swap_coordinates", "encoding")
        },
    )


def reading_from(options: dict[str, Any], rules: Rules, old: District | None = None) -> "Reading":
    """Read the district's input files as the flags say, and return the result with any errors.

    If the input is only a roster, its schools are taken from the `old` plan's district. Any
    `route_tables` among the options are read along with the files, as today's routes.
    """
    from solver.addresses.place_finder import finder_for, map_of
    from solver.io.district_tables import school_sources
    from solver.io.reading import read_paths
    from solver.io.reading.choices import TableChoices
    from solver.io.reading.errors import IncompleteError
    from solver.io.reading.memory import load_saved_choices
    from solver.io.tables import read_all_tables
    from solver.students.side_files import address_files_at, read_beside_side_files
    from solver.students.stop_columns import with_listed_stops

    routes = options.get("route_tables", ())
    kinds = {table.name: TableChoices("routes") for table in routes}
    choices = choices_from(options, rules)
    memory = load_saved_choices(options["choices"]) if options["choices"] else []
    path = options["addresses"]
    open_addresses = partial(address_files_at, path, choices, memory) if path else None
    finder = finder_for(options["streets"] or map_of(old), open_addresses)
    choices = replace(choices, tables=kinds, place_finder=finder)

    def read(chosen: "Choices") -> "Reading":
        reading = read_paths(options["inputs"], chosen, memory, routes)
        if old and old.roster and isinstance(reading.outcome, IncompleteError):
            schools = read_all_tables(school_sources(old))
            reading = read_paths(options["inputs"], chosen, memory, [*routes, *schools])
        return with_listed_stops(reading)

    has_side_files = path or options.get("approved_stops")
    return read_beside_side_files(choices, read) if has_side_files else read(choices)


def district_or_error(reading: "Reading") -> District:
    """Return the district from the result of reading its files (`reading`).

    If they could not be read, it raises `InputError` and names the flag that would help.
    """
    from solver.io.reading.errors import ColumnsError, NoMapError, QuestionError, RowsError

    try:
        return reading.district
    except RowsError as error:
        rows = counted(error.rows, "row")
        advice = f"Fix the file, or add --skip-bad-rows to go on without {rows}."
        raise InputError(*error.problems, advice) from None
    except NoMapError as error:
        advice = (
            "To find addresses and corners, add --streets FILE.osm.pbf or --addresses FILE. To say "
            "which column is which, add --column FIELD=HEADING."
        )
        raise InputError(*error.problems, advice) from None
    except ColumnsError as error:
        advice = (
            "To say which column is which, add --column FIELD=HEADING. If each row is one student, "
            "add --roster."
        )
        raise InputError(*error.problems, advice) from None
    except QuestionError as error:
        raise InputError(*error.problems, *advice_on_questions(reading.report)) from None


def district_from(options: dict[str, Any], rules: Rules, *, keeps_stops: bool = False) -> District:
    """Read the district that the command line names, add its streets, and place its stops.

    `keeps_stops` is true for `--update`. The files are then merged into the district of the earlier
    plan that `--rules-from` names, whose stops stay where they are.
    """
    from solver.cli.point_files import suggest_point_files
    from solver.cli.students import with_students_placed
    from solver.cli.updating import updated_district
    from solver.io.closures import close_streets
    from solver.io.plan_folder import read_plan_unchecked
    from solver.io.road_layers import add_crossings, add_sidewalks
    from solver.scenarios.new_sheet_details import with_sheet_details_of
    from solver.students.known_homes import with_homes_of
    from solver.students.lost_needs import lost_need_warnings

    old = (
        read_plan_unchecked(options["rules_from"]).district_as_given
        if options["rules_from"]
        else None
    )
    if old and not keeps_stops:
        # Nothing is merged, so a roster that comes alone takes the schools as they stand.
        old = replace(old, as_loaded=None)
    if old and old.roster:
        kind = "placed" if old.roster.places_stops else "addresses"
        kind = "streets" if old.roster.places_only_on_streets else kind
        options = options | {"answers": (f"stops={kind}", *options["answers"])}
    from solver.io.reading.fields import LOOKUP_FIELDS

    reading = reading_from(options, rules, old)
    district = district_or_error(reading)
    options = options | {"point_files": suggest_point_files(options, reading)}
    if not district.roster and any(sheet.has(*LOOKUP_FIELDS) for sheet in reading.sheets):
        options = options | {"addresses": None}  # It has served, and there are no homes to find.
    if old:
        district = replace(
            district.with_streets(old.streets),
            accepted_risks=old.accepted_risks,
            road_notes=old.road_notes,
        )
        if keeps_stops:
            district = updated_district(old, district)
        else:
            district = with_sheet_details_of(with_homes_of(district, old), old)
        losses = lost_need_warnings(district, old)
        district = replace(district, warnings=(*district.warnings, *losses))
    district = _with_homes_and_streets(district, options)
    if options["closures"]:
        district = close_streets(district, options["closures"])
    for name, add_layer in ("sidewalks", add_sidewalks), ("crossings", add_crossings):
        if options[name]:
            district = add_layer(district, options[name])
    return with_students_placed(district, old, rules, options, keeps_stops=keeps_stops)


def _with_homes_and_streets(district: District, options: dict[str, Any]) -> District:
    """Return the district with its students' homes located, and any `--streets` map added.

    Addresses are looked up in the `--addresses` file, then on the street map, and then, with
    `--census`, by the US Census Bureau's online geocoder.
    """
    from solver.cli.point_files import with_point_file_told
    from solver.runtime.progress import Progress
    from solver.students.locating import (
        add_streets,
        locate_on_streets,
        locate_with_census,
        with_close_matches_accepted,
    )

    if options["addresses"]:
        district = with_point_file_told(district, "addresses", options["point_files"])
    if options["streets"]:
        tell(["Reading the streets..."])
        district = add_streets(district, options["streets"])
    else:
        district = locate_on_streets(district, district.streets)
    on_streets = district
    if options["census"] and district.roster and district.roster.unlocated:
        tell(["Looking up addresses with the Census Bureau..."])
        district, problem = locate_with_census(district, Progress())
        tell([problem] if problem else [])
    if options["accept_close_matches"]:
        district = with_close_matches_accepted(district)
    if options["streets"] and district is not on_streets:  # the map must reach the new homes
        district = add_streets(district, options["streets"])
    return district
