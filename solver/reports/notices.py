"""Make a notice for each family, with their children's stops, buses and times."""

from collections.abc import Hashable, Iterator
from typing import Any

from solver.evaluation.alerts import family_alerts
from solver.evaluation.assignments import Journey
from solver.model.days import EVERY_DAY
from solver.model.district import PERIOD_NAMES, Period
from solver.model.errors import InputError
from solver.model.findings import sentences
from solver.model.roster import grade_title, joined_once
from solver.reports.briefing import letterhead
from solver.reports.day_names import ride_title
from solver.reports.households import Child, Household, households
from solver.reports.new_notices import changed_households
from solver.reports.notice_stops import (
    CROSSING_RULE,
    ride_text,
    school_time,
    stop_title_and_note,
    waiting_place,
)
from solver.reports.notice_week import week_table
from solver.reports.report_data import ReportData
from solver.reports.typesetting import typeset_in_parts

FAMILIES_PER_PART = 200
"""Notices are typeset in batches of this many."""
EARLY_MINUTES = 5
"""How early students are asked to be at their stop."""


def notices(data: ReportData) -> bytes:
    """Make the families' notices as one PDF, with each family starting on a new page."""
    title = f"{data.district.name}: families' notices"
    return typeset_in_parts("notices", notice_batches(data), title)


def notice_batches(data: ReportData) -> Iterator[dict[str, Any]]:
    """Return the contents of the families' notices for notices.typ, a batch of families at a time.

    One notice covers a home and a daycare, but each of a child's two homes gets its own. A student
    with no address that was found on the map gets none. Raise `InputError` if there are none.
    """
    families = (
        changed_households(data, data.notices_since) if data.notices_since else households(data)
    )
    if data.students is not None:
        wanted_keys = set(data.students)
        families = [
            family
            for family in families
            if any(child.student.key in wanted_keys for child in family)
        ]
    if not families:
        raise InputError(
            "There are no notices to print. Either no family needs a new one, or the students' "
            "addresses were not found on the map."
        )
    return _notice_batches(data, families)


def _notice_batches(data: ReportData, families: list[Household]) -> Iterator[dict[str, Any]]:
    """Yield the data for printing families' bus notices, a batch at a time, reporting progress."""
    for start in range(0, len(families), FAMILIES_PER_PART):
        data.progress.checkpoint(start / len(families))
        batch = families[start : start + FAMILIES_PER_PART]
        yield {
            **letterhead(data, "families"),
            "families": [_family_notice(data, family) for family in batch],
            "early_minutes": EARLY_MINUTES,
        }


def _family_notice(data: ReportData, family: Household) -> dict[str, Any]:
    """Build one family's bus notice: its contacts, any warning, and a section for each child."""
    home = family[0].home
    # A roster's contacts are the child's, so some of them may be those of the other household.
    is_one_home = not any(child.has_other_home for child in family)
    contacts = [child.student for child in family] if is_one_home else []
    return {
        "address": home.whole_address if home.is_home else "",
        "guardian": joined_once(student.guardian for student in contacts),
        "phone": joined_once(student.phone for student in contacts),
        "alert": _family_alert(data, family),
        "children": [_child_section(data, child) for child in family],
        "has_rides": any(journey.rides for child in family for journey in child.all_journeys),
    }


def _family_alert(data: ReportData, family: Household) -> str:
    """Return the warning that a problem on some day affects this family's rides, or ""."""
    alerts = []
    for day_data in data.days:
        day = day_data.district.day
        journeys = [journey for child in family for journey in child.journeys.get(day, ())]
        alerts += sentences(family_alerts(day_data.scenario, journeys))
    return " ".join(dict.fromkeys(alerts))


def _child_section(data: ReportData, child: Child) -> dict[str, Any]:
    """Build one child's part of a family's bus notice: their name, school, stops and rides.

    Each stop has its rides beside it, unless they need a table of the week.
    """
    student = child.student
    has_table = data.district.days != (EVERY_DAY,) or child.has_other_home
    has_table = has_table or bool(student.session or student.shuttle_rides)
    journeys_by_place: dict[Hashable, list[Journey]] = {}
    for journey in child.all_journeys:
        if not journey.place.school:
            journeys_by_place.setdefault(waiting_place(journey), []).append(journey)
    places = []
    for journeys in journeys_by_place.values():
        where, note = stop_title_and_note(data, journeys)
        heading = _address_heading(journeys, has_table) if len(journeys_by_place) > 1 else ""
        rides = [
            _ride_box(data, journey, period)
            for journey in ([] if has_table else journeys)
            for period in journey.rides
        ]
        places.append({"heading": heading, "where": where, "note": note, "rides": rides})
    school = data.district.school(student.session or student.school)
    has_rides = any(journey.rides for journey in child.all_journeys)
    return {
        "name": student.title,
        "school": " · ".join(filter(None, [school.name, grade_title(student.grade)])),
        "places": places,
        "week": week_table(data, child) if has_table else None,
        "must_be_met": student.must_be_met and has_rides,
    }


def _address_heading(journeys: list[Journey], has_table: bool) -> str:
    """Say when a child uses one of their stops, as in "Afternoon: 3 Daycare Ln".

    Above a table of the week, whose rides may be at any time of day, it gives the direction.
    """
    periods = [period for period in PERIOD_NAMES if any(period in j.periods for j in journeys)]
    if has_table:
        when = " and ".join("to" if period == "am" else "from" for period in periods) + " school"
    else:
        when = " and ".join(PERIOD_NAMES[period] for period in periods)
    address = journeys[0].place.whole_address
    return f"{when.capitalize()}: {address}" if address else when.capitalize()


def _ride_box(data: ReportData, journey: Journey, period: Period) -> dict[str, str]:
    """Describe a ride that is the same every day."""
    text = ride_text(data, journey, period, school_time(journey, period))
    crossing = f" The bus stops across the street. {CROSSING_RULE}" if text.crosses else ""
    return {
        "period": ride_title(period, journey.rides[period].stop_time),
        "bus": text.bus,
        "time": text.time,
        "note": text.note + crossing,
    }
