"""Read a date that a person has typed."""

from contextlib import suppress
from datetime import date, datetime

from solver.model.errors import InputError

FORMS = "%Y-%m-%d", "%m/%d/%Y", "%m/%d/%y", "%B %d, %Y", "%b %d, %Y"
YEARS = range(1970, 2200)


def parse_date(text: str, label: str) -> date:
    """Return the date in a text such as "8/30/2027". `label` names the flag or field it is from."""
    for form in FORMS:
        with suppress(ValueError):
            day = datetime.strptime(text.strip(), form).date()
            if day.year in YEARS:
                return day
    raise InputError(f"{label} must be a real date, written like 8/30/2027 or 2027-08-30.")
