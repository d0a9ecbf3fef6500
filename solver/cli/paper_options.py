"""The flags that say when a paper takes effect, and give the office's details for it."""

from collections.abc import Callable
from datetime import date
from pathlib import Path
from typing import Any, TypeVar

import click

from solver.cli.options import PATH
from solver.model.errors import InputError
from solver.model.languages import parse_language
from solver.model.office import Office
from solver.model.typed_dates import parse_date

Function = TypeVar("Function", bound=Callable[..., Any])
phone_option = click.option(
    "--phone", metavar="NUMBER", help="The transportation office's phone number."
)
logo_option = click.option(
    "--logo", type=PATH, metavar="FILE", help="The district's logo, as PNG or JPEG."
)
OPTIONS = (
    click.option(
        "--starts",
        metavar="DATE",
        help="The date on which the plan takes effect, as 2027-08-30 or 8/30/2027. Without it, "
        'papers for drivers, schools and families say "Draft".',
    ),
    phone_option,
    logo_option,
    click.option("--message", metavar="TEXT", help="The office's own words, for every notice."),
    click.option(
        "--spanish-message",
        metavar="TEXT",
        help="The same for notices in Spanish, which otherwise have --message as it is.",
    ),
    click.option(
        "--language",
        metavar="en|es",
        help="Write every notice in English or in Spanish. Without it, each family gets the "
        "language that the roster gives.",
    ),
)


def paper_options(command: Function) -> Function:
    """Add the flags to a command."""
    for option in reversed(OPTIONS):
        command = option(command)
    return command


def paper_details(document_key: str, options: dict[str, Any]) -> tuple[date | None, Office]:
    """Return the start date and the office's details that the flags give for this document."""
    from solver.reports.office_details import checked_office

    language = parse_language(options["language"] or "")
    if options["language"] and not language:
        raise InputError("--language must be en, for English, or es, for Spanish.")
    if language == "es" and document_key != "families":
        raise InputError("Only families' notices come in Spanish. Add --for families.")
    office = Office(
        options["phone"] or "",
        options["message"] or "",
        options["spanish_message"] or "",
        _read_logo_file(options["logo"]) if options["logo"] else "",
        language,
    )
    starts = None if options["starts"] is None else parse_date(options["starts"], "--starts")
    return starts, checked_office(office)


def office_of(phone: str | None, logo: Path | None) -> Office:
    """Return the office's details for a paper that has only its phone number and logo."""
    from solver.reports.office_details import checked_office

    return checked_office(Office(phone=phone or "", logo=_read_logo_file(logo) if logo else ""))


def _read_logo_file(path: Path) -> str:
    from solver.reports.office_details import MOST_LOGO_BYTES, read_logo

    try:
        with path.open("rb") as file:
            contents = file.read(MOST_LOGO_BYTES + 1)
    except OSError as error:
        raise InputError(f"{path}: the logo could not be opened ({error.strerror}).") from None
    return read_logo(contents, str(path))
