"""Read `--addresses` and `--approved-stops` with the same flags as the district's own tables."""

import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from solver.addresses.files import suggest_address_files
from solver.cli.answers import advice_on_questions, parse_pairs
from solver.cli.terminal import tell
from solver.io.long_tables import open_long_tables
from solver.io.point_tables import PointFiles
from solver.io.reading import Choices, Reading
from solver.io.reading.apply.reader import QuestionError
from solver.io.reading.memory import load_saved_choices, with_saved_choices_applied
from solver.io.reading.suggest.completeness import ColumnsError
from solver.io.reading.values import quoted
from solver.io.reading.vocabulary import folded, mentions
from solver.model.district import District
from solver.model.errors import InputError
from solver.students.additions import Addition, load_sources, with_addresses, with_approved_stops
from solver.students.approved_stops import suggest_approved_stops

Options = dict[str, Any]
FLAGS = "addresses", "approved_stops"
DISTRICT_WORDS = "school schools student students riders stop stops bell start time seats grade"
SHARED_KEY = re.compile(r"crs|column\..*|.*-rows")
"""The keys of the questions that a file of places may raise too."""


def read_beside_point_files(options: Options, read: Callable[[Options], Reading]) -> Reading:
    """Read the district's own tables with `read`, without the flags that are for files of places.

    Those are the values of `--column`, `--answer` and `--crs` that its own tables have no use for.
    """
    if not any(options.get(flag) for flag in FLAGS):
        return read(options)
    if path := options.get("addresses"):
        options = options | {"address_choices": _choices_for(path, options)}
    reading = read(options)
    columns = _columns_left_over(options, reading)
    answers = _scoped_elsewhere(options["answers"], reading)
    if columns or answers:
        options = _without(options, columns, answers)
        reading = read(options)
    unused_keys = [key for key in reading.report.unused_answer_keys() if SHARED_KEY.fullmatch(key)]
    if isinstance(reading.outcome, District) and unused_keys:
        answers = [text for text in options["answers"] if text.partition("=")[0] in unused_keys]
        crs = None if "crs" in unused_keys else options["crs"]
        reading = read(_without(options, [], answers) | {"crs": crs})
    return reading


def _columns_left_over(options: Options, reading: Reading) -> list[str]:
    """Return the values of `--column` that name no column of the district's own tables."""
    headings = {"", *(folded(heading) for sheet in reading.sheets for heading in sheet.headings)}
    elsewhere = _scoped_elsewhere(options["columns"], reading)
    return [
        text
        for text in options["columns"]
        if text in elsewhere or folded(text.partition("=")[2]) not in headings
    ]


def _scoped_elsewhere(texts: tuple[str, ...], reading: Reading) -> list[str]:
    """Return the flags' values that start with the name of a file that is not the district's."""
    tables = [sheet.table for sheet in reading.sheets]
    scopes = {"", *(name for table in tables for name in (table.name, table.file, table.title))}
    return [text for text in texts if text.partition("=")[0].rpartition(":")[0] not in scopes]


def _without(options: Options, columns: list[str], answers: list[str]) -> Options:
    """Return the options without these values of `--column` and `--answer`."""
    return options | {
        "columns": tuple(text for text in options["columns"] if text not in columns),
        "answers": tuple(text for text in options["answers"] if text not in answers),
    }


def suggest_point_files(options: Options, reading: Reading | None) -> dict[str, PointFiles]:
    """Open the files of places that the flags name, and suggest how to read each, by its flag.

    `reading` is of the district's own tables, if there are any.
    """
    district = reading.outcome if reading else None
    geographic = not isinstance(district, District) or district.geographic
    if reading:
        options = options | {"columns": tuple(_columns_left_over(options, reading))}
    memory = load_saved_choices(options["choices"]) if options["choices"] else []
    found = {}
    for flag in FLAGS:
        if path := options.get(flag):
            tables = open_long_tables(load_sources(path), options["encoding"])
            samples = [table.sample for table in tables]
            choices = with_saved_choices_applied(samples, memory, _choices_for(path, options))
            if flag == "addresses":
                found[flag] = suggest_address_files(tables, choices)
            else:
                found[flag] = suggest_approved_stops(tables, choices, geographic=geographic)
    sheets = [sheet for files in found.values() for sheet in files.mapping.sheets]
    headings = {"", *(folded(heading) for sheet in sheets for heading in sheet.headings)}
    for text in options["columns"] if found else ():
        if folded(heading := text.partition("=")[2]) not in headings:
            raise InputError(
                f"You chose the column {quoted(heading)}, but no table has it. Check its spelling."
            )
    return found


def is_address_file(path: Path, options: Options) -> bool:
    """Return whether a file has located addresses, and no heading about schools or their riders."""
    try:
        tables = open_long_tables(load_sources(path), options["encoding"])
        mapping = suggest_address_files(tables, _choices_for(path, options)).mapping
    except InputError:
        return False
    headings = [heading for sheet in mapping.sheets for heading in sheet.headings]
    is_for_district = any(mentions(text, DISTRICT_WORDS) for text in (path.stem, *headings))
    return not (is_for_district or isinstance(mapping.refusal, ColumnsError))


def _choices_for(path: Path, options: Options) -> Choices:
    """Return what the flags say about one file. An archive's name stands for all that is in it."""

    def unscoped(pairs: dict[str, str]) -> dict[str, str]:
        return {key.removeprefix(f"{path.name}:"): value for key, value in pairs.items()}

    crs_answer = {"crs": options["crs"]} if options["crs"] else {}
    return Choices(
        unscoped(parse_pairs("--column", "FIELD=HEADING", options["columns"])),
        crs_answer | unscoped(parse_pairs("--answer", "KEY=ANSWER", options["answers"])),
        encoding=options["encoding"],
    )


def with_point_file(district: District, flag: str, files: PointFiles) -> Addition:
    """Apply the files that a flag names to the district's roster."""
    with naming_flags(files):
        return (with_addresses if flag == "addresses" else with_approved_stops)(district, files)


def with_point_file_told(
    district: District, flag: str, files: Mapping[str, PointFiles]
) -> District:
    """Apply the files that a flag names, and print any doubts now, since a refusal may follow."""
    addition = with_point_file(district, flag, files[flag])
    tell([remark.sentence for remark in addition.report.remarks_under("doubt")])
    return addition.warned_district


@contextmanager
def naming_flags(files: PointFiles) -> Iterator[None]:
    """Add the flags that would help to an error in reading some files of places."""
    try:
        yield
    except ColumnsError as error:
        advice = f"To say which column is which, add --column {files.name}:FIELD=HEADING."
        raise InputError(*error.problems, advice) from None
    except QuestionError as error:
        raise InputError(*error.problems, *advice_on_questions(files.mapping.report)) from None
