"""The Census Bureau's batch geocoder. It is sent a number and an address a row, and no names."""

import csv
import io
import os
import re
from collections.abc import Sequence

import requests

from solver.addresses.geocoder import Found
from solver.model.errors import InputError
from solver.runtime.progress import Progress

URL = "https://geocoding.geo.census.gov/geocoder/locations/addressbatch"
URL_VARIABLE = "BELLROUTE_CENSUS_URL"
BATCH, WAIT_SECONDS = 1000, 600
"""It takes up to 10,000 rows at once, but is then silent for many minutes."""
TOWN = re.compile(r"(?:, *([^,\d#]+?))??(?:,? +([A-Za-z]{2}))?,? *(\b\d{5}(?:-\d{4})?)?$")


def ask_census(addresses: Sequence[str], progress: Progress) -> dict[str, Found]:
    """What it finds, by address. A match that is not exact is only a guess."""
    found = {}
    for start in range(0, len(addresses), BATCH):
        progress.checkpoint(start / len(addresses))
        batch = {str(start + n): own for n, own in enumerate(addresses[start : start + BATCH], 1)}
        replies = [row for row in csv.reader(io.StringIO(_post(batch))) if row]
        if not replies or any(len(row) < 3 or row[0] not in batch for row in replies):
            raise InputError("The Census geocoder sent an error, and no places. Try again later.")
        for number, _, verdict, *rest in replies:
            position = re.fullmatch(r"(-?\d+\.?\d*),(-?\d+\.?\d*)", "".join(rest[2:3]))
            if verdict == "Match" and position:
                point = float(position[1]), float(position[2])
                is_exact = rest[0] == "Exact"
                found[batch[number]] = Found("interpolated" if is_exact else "several", (point,))
    return found


def _fields(address: str) -> list[str]:
    """The street, city, state and zip code."""
    street, comma, rest = " ".join(address.split()).partition(",")
    town = TOWN.search(comma + rest)
    assert town, "it matches the empty end"
    return [street, *(own or "" for own in town.groups())]


def _post(batch: dict[str, str]) -> str:
    table = io.StringIO()
    csv.writer(table).writerows([number, *_fields(own)] for number, own in batch.items())
    try:
        reply = requests.post(
            os.environ.get(URL_VARIABLE, URL),
            data={"benchmark": "Public_AR_Current"},
            files={"addressFile": ("addresses.csv", table.getvalue(), "text/csv")},
            timeout=(15, WAIT_SECONDS),
            allow_redirects=False,
        )
    except requests.RequestException as error:
        raise InputError(
            f"The Census geocoder could not be reached ({type(error).__name__}). Try again later."
        ) from None
    if reply.status_code != requests.codes.ok:
        raise InputError(f"The Census geocoder refused ({reply.status_code}). Try again later.")
    return reply.text
