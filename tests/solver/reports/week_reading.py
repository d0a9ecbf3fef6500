"""Read a week's rides back from the papers, by the days that each paper names.

Each reader returns a sorted list of (special day, weekday, student's name, bus, time at the stop).
"""

import csv
import io
import re

from solver.model.days import EVERY_WEEKDAY, WEEKDAY_NAMES
from solver.reports.call_list import call_list
from solver.reports.drivers_sheets import drivers_sheet_batches
from solver.reports.notices import notice_batches

LETTERS = {name[:3]: letter for letter, name in WEEKDAY_NAMES.items()}
WEEKDAY = "|".join(LETTERS)


def weekdays_in(text):
    """Return the letters of the weekdays that a text names, or all five if it names none."""
    letters = [LETTERS[name] for name in re.findall(WEEKDAY, text)]
    if re.search(rf"({WEEKDAY})\w*( to |–)({WEEKDAY})", text):
        first, last = map(EVERY_WEEKDAY.index, letters)
        return EVERY_WEEKDAY[first : last + 1]
    return "".join(letters) or EVERY_WEEKDAY


def dates_in(title):
    """List the (special day, weekday) pairs that a title such as "Mon–Thu; Exam day" names."""
    dates = []
    for part in title.split("; "):
        special = "" if re.match(WEEKDAY, part) else re.split(r", on a | \(", part)[0]
        dates += [(special, letter) for letter in weekdays_in(part)]
    return dates


def _with_unchanged_days(dates, note):
    """Add the special days on which a note says that nothing changes."""
    names = re.findall(r"Nothing changes on: (.*)\.", note)
    return dates + [(name, letter) for name in names for special, letter in dates if not special]


def families(data):
    return [family for batch in notice_batches(data) for family in batch["families"]]


def sheets(data, *, names_riders=True):
    batches = drivers_sheet_batches(data, names_riders=names_riders)
    return [sheet for batch in batches for sheet in batch["buses"]]


def rides_on_notices(data):
    """Return the rides on the notices. One that two households are told of is listed once."""
    rides = set()
    for child in (child for family in families(data) for child in family["children"]):
        boxes = [ride for place in child["places"] for ride in place["rides"]]
        week = child["week"] or {"lines": [{"days": "", "cells": [boxes]}], "note": ""}
        for line in week["lines"]:
            for entry in (entry for cell in line["cells"] for entry in cell if entry["bus"]):
                is_shuttle = entry["time"].startswith("Leaves")
                time = re.search(r"\d+:\d+", entry["note" if is_shuttle else "time"])[0]
                for date in _with_unchanged_days(dates_in(line["days"]), week["note"]):
                    rides.add((*date, child["name"], entry["bus"].removeprefix("Bus "), time))
    return sorted(rides)


def rides_on_sheets(data):
    """Return the rides that a driver gives who follows the marks on the sheets."""
    rides = []
    for sheet in sheets(data):
        bus, days = re.match(r"Bus (.*?)(?:: (.*)|, morning|, afternoon)$", sheet["title"]).groups(
            ""
        )
        dates = _with_unchanged_days(dates_in(days), sheet["other_days"])
        for row in (row for trip in sheet["trips"] for row in trip["rows"] if row.get("riders")):
            for rider in row["riders"].split("; "):
                name, _, remarks = rider.partition(" (")
                letters = {*weekdays_in(row["days"])} & {*weekdays_in(remarks)}
                rides += [(*date, name, bus, row["time"]) for date in dates if date[1] in letters]
    return sorted(rides)


def rides_on_call_list(data):
    rows = csv.DictReader(io.StringIO(call_list(data).decode("utf-8-sig")))
    return sorted(
        (*date, row["name"] or f"Student {row['student']}", row["bus"], row["time"])
        for row in rows
        for date in dates_in(row.get("days", ""))
    )
