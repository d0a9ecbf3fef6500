"""Look up addresses with the Census Bureau's batch geocoder.

Each row that is sent has only a row number and an address, and never a name.
"""

import csv
import io
import os
import re
import time
from collections.abc import Sequence
from concurrent.futures import Future, wait
from contextlib import suppress
from dataclasses import dataclass, field
from threading import Thread

import requests

from solver.addresses.house_numbers import parse_house_number, split_address
from solver.addresses.mail_forms import URBANIZATION
from solver.addresses.matches import AddressMatch
from solver.addresses.postal_fields import postal_fields
from solver.model.errors import InputError, StoppedError
from solver.model.street_spelling import DIRECTIONS, standard_spelling, words_in
from solver.model.wording import counted
from solver.runtime.progress import Progress

URL = "https://geocoding.geo.census.gov/geocoder/locations/addressbatch"
URL_VARIABLE = "BELLROUTE_CENSUS_URL"
"""The environment variable that names another server to use."""
BATCH_SIZE = 1000
"""The service takes up to 10,000 rows at once, but is then silent for many minutes."""
TIMEOUT_SECONDS = 600
PAUSE_SECONDS = 0, 1, 3, 9
"""The wait before each try at one batch. The service often fails once and then answers."""
MAX_FAILED_BATCHES = 2
"""After this many in a row get no answer at all, the service is taken to be down."""
STOP_CHECK_SECONDS = 0.1
SERVICE = "The Census Bureau's address lookup service"


@dataclass
class CensusAnswers:
    """What the geocoder said about some addresses."""

    found: dict[str, AddressMatch] = field(default_factory=dict)
    """The result for each address that it answered for, even if that is no match."""
    problem: str = ""
    """Why the other addresses got no answer. It is empty if the planner stopped the lookup."""


class _BatchError(Exception):
    """One request got no usable reply. The message completes a sentence about the service."""


def ask_census(addresses: Sequence[str], progress: Progress) -> CensusAnswers:
    """Send addresses to the Census geocoder, and return its answers.

    A batch that fails is sent again. Whatever was answered is kept, even if a batch fails every
    time or the planner stops the lookup. Raises `InputError` if it fails with no answers at all.
    """
    answers = CensusAnswers()
    numbered = [(str(number), address) for number, address in enumerate(addresses, start=1)]
    failure, failed_in_a_row = "", 0
    with suppress(StoppedError):
        for start in range(0, len(numbered), BATCH_SIZE):
            progress.checkpoint(start / len(numbered))
            count_before = len(answers.found)
            batch = dict(numbered[start : start + BATCH_SIZE])
            failure = _ask_until_answered(batch, answers.found, progress) or failure
            failed_in_a_row = 0 if len(answers.found) > count_before else failed_in_a_row + 1
            if failed_in_a_row == MAX_FAILED_BATCHES:
                break
        if failure and not answers.found:
            raise InputError(f"{SERVICE} {failure}. Try again later.")
        if failure:
            left = counted(len(set(addresses) - set(answers.found)), "address", "addresses")
            answers.problem = (
                f"{SERVICE} {failure}, so {left} could not be looked up. Its answers for the "
                "others were used. Try again later."
            )
    return answers


def _ask_until_answered(
    batch: dict[str, str], found: dict[str, AddressMatch], progress: Progress
) -> str:
    """Add a batch's answers to `found`, sending its unanswered rows again a few times.

    It returns what went wrong on the last try, or "" if every row was answered.
    """
    failure = ""
    for seconds in PAUSE_SECONDS:
        _pause(seconds, progress)
        try:
            found |= _answers_in(_post_unless_stopped(batch, progress), batch)
            failure = "sent an error instead of locations"
        except _BatchError as error:
            failure = str(error)
        batch = {number: address for number, address in batch.items() if address not in found}
        if not batch:
            return ""
    return failure


def _pause(seconds: float, progress: Progress) -> None:
    """Wait this long. Raises `StoppedError` as soon as the planner asks to stop."""
    end = time.monotonic() + seconds
    while time.monotonic() < end:
        if progress.should_stop():
            raise StoppedError
        time.sleep(STOP_CHECK_SECONDS)


def _answers_in(reply: str, batch: dict[str, str]) -> dict[str, AddressMatch]:
    """Read the geocoder's reply to a batch, by address. A row that is not an answer is left out."""
    answers = {}
    with suppress(csv.Error):  # an error page need not be CSV
        for row in csv.reader(io.StringIO(reply), strict=True):
            if len(row) > 2 and row[0] in batch and (match := _match_in_row(row, batch[row[0]])):
                answers[batch[row[0]]] = match
    return answers


def _match_in_row(row: list[str], address: str) -> AddressMatch | None:
    """Read the geocoder's row for an address. Return None if the row is cut off or unknown."""
    if row[2] == "No_Match":
        return AddressMatch("none")
    if row[2] == "Tie":
        return AddressMatch("several")
    if row[2] != "Match" or len(row) < 6:
        return None
    exactness, matched_address, coordinates = row[3:6]
    position = re.fullmatch(r"(-?\d+\.?\d*),(-?\d+\.?\d*)", coordinates)
    if not position:
        return None
    # It is not told the urbanization, and another in the same town may have the same address.
    may_differ = (
        URBANIZATION.search(address)
        or _numbers_differ(address, matched_address)
        or _has_towns_direction(address, matched_address)
    )
    is_sure = exactness == "Exact" and not may_differ
    point = float(position[1]), float(position[2])
    return AddressMatch("interpolated" if is_sure else "close", (point,))


def _numbers_differ(address: str, matched_address: str) -> bool:
    """Return whether the geocoder matched another house number than the one that was sent."""
    sent, matched = (
        parse_house_number(split_address(line)[0])
        for line in (postal_fields(address).street, matched_address)
    )
    return bool(sent and matched and sent != matched)


def _has_towns_direction(address: str, matched_address: str) -> bool:
    """Return whether an address like "12 Main St West Bend" matched W Main St in West Bend."""
    sent, matched = postal_fields(address), postal_fields(matched_address)
    sent_street, sent_city, street, city = (
        standard_spelling(words_in(text))
        for text in (sent.street, sent.city, matched.street, matched.city)
    )
    if not (sent_street and sent_city and sent_street[-1] in DIRECTIONS):
        return False
    direction = sent_street[-1]
    return city == (direction, *sent_city) and street.count(direction) >= sent_street.count(
        direction
    )


def _post_unless_stopped(batch: dict[str, str], progress: Progress) -> str:
    """Post a batch and return the reply. Raises `StoppedError` as soon as the planner asks to stop.

    A request cannot be interrupted, so it runs in a thread that the process does not wait for.
    """
    reply: Future[str] = Future()

    def post() -> None:
        try:
            reply.set_result(_post_batch(batch))
        except Exception as error:  # raised again in the thread that waits
            reply.set_exception(error)

    Thread(target=post, daemon=True).start()
    while not wait([reply], STOP_CHECK_SECONDS).done:
        if progress.should_stop():
            raise StoppedError
    return reply.result()


def _post_batch(batch: dict[str, str]) -> str:
    """Send the geocoder a batch of addresses, by row number, and return its reply as CSV text."""
    table = io.StringIO()
    rows = ([number, *postal_fields(address)] for number, address in batch.items())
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
        reason = type(error).__name__
        raise _BatchError(f"could not be reached over the internet ({reason})") from None
    if reply.status_code != requests.codes.ok:
        raise _BatchError(f"refused the request (error {reply.status_code})")
    return reply.text
