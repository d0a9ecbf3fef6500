"""Look up addresses with the Census Bureau's batch geocoder.

Each row that is sent has only a row number and an address, and never a name.
"""

import csv
import io
import os
import re
from collections.abc import Sequence

import requests

from solver.addresses.geocoder import AddressMatch
from solver.model.errors import InputError
from solver.runtime.progress import Progress

URL = "https://geocoding.geo.census.gov/geocoder/locations/addressbatch"
URL_VARIABLE = "BELLROUTE_CENSUS_URL"
"""The environment variable that names another server to use."""
BATCH_SIZE = 1000
"""The service takes up to 10,000 rows at once, but is then silent for many minutes."""
TIMEOUT_SECONDS = 600
CITY_STATE_ZIP = re.compile(r"(?:, *([^,\d#]+?))??(?:,? +([A-Za-z]{2}))?,? *(\b\d{5}(?:-\d{4})?)?$")
SERVICE = "The Census Bureau's address lookup service"


def ask_census(addresses: Sequence[str], progress: Progress) -> dict[str, AddressMatch]:
    """Send addresses to the Census geocoder, and return its match for each one that it finds.

    A match that is not exact counts only as a guess. Raises `InputError` if the service fails.
    """
    found = {}
    for start in range(0, len(addresses), BATCH_SIZE):
        progress.checkpoint(start / len(addresses))
        numbered = enumerate(addresses[start : start + BATCH_SIZE], start=start + 1)
        batch = {str(number): address for number, address in numbered}
        rows = [row for row in csv.reader(io.StringIO(_post_batch(batch))) if row]
        if not rows or any(len(row) < 3 or row[0] not in batch for row in rows):
            raise InputError(f"{SERVICE} sent an error instead of locations. Try again later.")
        for row in rows:
            if match := _match_in_row(row):
                found[batch[row[0]]] = match
    return found


def _match_in_row(row: list[str]) -> AddressMatch | None:
    """Read one row of the geocoder's reply, and return None if it gives no point."""
    if len(row) < 6:
        return None
    _number, _address, verdict, exactness, _matched_address, coordinates = row[:6]
    position = re.fullmatch(r"(-?\d+\.?\d*),(-?\d+\.?\d*)", coordinates)
    if verdict != "Match" or not position:
        return None
    point = float(position[1]), float(position[2])
    return AddressMatch("interpolated" if exactness == "Exact" else "several", (point,))


def _address_fields(address: str) -> list[str]:
    """Split an address into its street, city, state and ZIP code. Missing parts are empty."""
    street, comma, rest = " ".join(address.split()).partition(",")
    match = CITY_STATE_ZIP.search(comma + rest)
    assert match, "the pattern matches the empty end of any text"
    return [street, *match.groups(default="")]


def _post_batch(batch: dict[str, str]) -> str:
    """Send the geocoder a batch of addresses, by row number, and return its reply as CSV text."""
    table = io.StringIO()
    rows = ([number, *_address_fields(address)] for number, address in batch.items())
    csv.writer(table).writerows(rows)
    try:
        reply = requests.post(
            os.environ.get(URL_VARIABLE, URL),
            data={"benchmark": "Public_AR_Current"},
            files={"addressFile": ("addresses.csv", table.getvalue(), "text/csv")},
            timeout=(15, TIMEOUT_SECONDS),
            allow_redirects=False,
        )
    except requests.RequestException as error:
        raise InputError(
            f"{SERVICE} could not be reached ({type(error).__name__}). Check your internet "
            "connection, or try again later."
        ) from None
    if reply.status_code != requests.codes.ok:
        raise InputError(
            f"{SERVICE} refused the request (error {reply.status_code}). Try again later."
        )
    return reply.text
