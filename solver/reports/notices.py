"""Make a notice for each family, with their children's stops, buses and times."""

from collections.abc import Hashable, Iterator
from typing import Any

from solver.evaluation.alerts import has_unsettled_rides
from solver.evaluation.assignments import Journey
from solver.model.days import EVERY_DAY
from solver.model.district import PERIOD_NAMES, Period
from solver.model.errors import InputError
from solver.model.languages import LANGUAGE_NAMES
from solver.model.student import Student, joined_once
from solver.model.today import today
from solver.model.wording import shortened
from solver.reports.briefing import letterhead
from solver.reports.day_names import part_of_day
from solver.reports.households import Child, Household, home_of, households, language_of
from solver.reports.new_notices import changed_households
from solver.reports.notice_stops import (
    ride_text,
    school_time,
    stop_title_and_note,
    waiting_place,
)
from solver.reports.notice_week import week_table
from solver.reports.notice_words import Words, words_in
from solver.reports.report_data import ReportData
from solver.reports.typesetting import typeset_in_parts

FAMILIES_PER_PART = 200
"""Notices are typeset in batches of this many."""
EARLY_MINUTES = 5
"""How early students are asked to be at their stop."""
LONGEST_WINDOW_LINE = 120
"""A longer name or address is cut, so that it cannot run out of an envelope's window."""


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
    if data.homes is not None:
        wanted_homes = set(data.homes)
        families = [family for family in families if home_of(family) in wanted_homes]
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
    wordings = {language: words_in(language, data.display) for language in LANGUAGE_NAMES}
    shared = {
        **letterhead(data, "families"),
        "labels": {language: _labels(data, words) for language, words in wordings.items()},
    }
    for start in range(0, len(families), FAMILIES_PER_PART):
        data.progress.checkpoint(start / len(families))
        batch = [
            _family_notice(data, wordings[data.office.language or language_of(family)], family)
            for family in families[start : start + FAMILIES_PER_PART]
        ]
        yield {**shared, "families": batch}


def _labels(data: ReportData, words: Words) -> dict[str, str]:
    """Return the words that are the same on every notice in one language."""
    office = data.office
    own_message = office.spanish_message if words.language == "es" else ""
    return {
        **words.page_labels,
        "status": words.status(data.starts),
        "printed": words.say("printed", date=words.calendar_date(today())),
        "be_early": words.say("be_early", minutes=EARLY_MINUTES),
        "questions": words.say("questions", phone=office.phone) if office.phone else "",
        "message": own_message or office.message,
    }


def _family_notice(data: ReportData, words: Words, family: Household) -> dict[str, Any]:
    """Build one family's bus notice: its contacts, any warning, and a section for each child."""
    home = family[0].home
    # A roster's contacts are the child's, so some of them may be those of the other household.
    is_one_home = not any(child.has_other_home for child in family)
    contacts = [child.student for child in family] if is_one_home else []
    addressee = words.say("addressee", name=_name_of(words, family[0].student))
    address_lines = [home.address, home.town] if home.is_home else []
    return {
        "language": words.language,
        "address": home.whole_address if home.is_home else "",
        "window": [
            shortened(line, LONGEST_WINDOW_LINE) for line in (addressee, *address_lines) if line
        ],
        "guardian": joined_once(student.guardian for student in contacts),
        "phone": joined_once(student.phone for student in contacts),
        "alert": words.say("not_final") if _is_unsettled(data, family) else "",
        "children": [_child_section(data, words, child) for child in family],
        "has_rides": any(journey.rides for child in family for journey in child.all_journeys),
    }


def _name_of(words: Words, student: Student) -> str:
    return student.name or words.say("student", label=student.label)


def _is_unsettled(data: ReportData, family: Household) -> bool:
    """Tell whether a problem on some day affects this family's rides."""
    for day_data in data.days:
        day = day_data.district.day
        journeys = [journey for child in family for journey in child.journeys.get(day, ())]
        if has_unsettled_rides(day_data.scenario, journeys):
            return True
    return False


def _child_section(data: ReportData, words: Words, child: Child) -> dict[str, Any]:
    """Build one child's part of a family's bus notice: their name, school, stops and rides.

    Each stop has its rides beside it, unless they need a table of the week.
    """
    student, name = child.student, _name_of(words, child.student)
    has_table = data.district.days != (EVERY_DAY,) or child.has_other_home
    has_table = has_table or bool(student.session or student.shuttle_rides)
    journeys_by_place: dict[Hashable, list[Journey]] = {}
    for journey in child.all_journeys:
        if not journey.place.school:
            journeys_by_place.setdefault(waiting_place(journey), []).append(journey)
    places = []
    for journeys in journeys_by_place.values():
        where, note = stop_title_and_note(data, words, journeys)
        heading = _address_heading(words, journeys, has_table) if len(journeys_by_place) > 1 else ""
        rides = [
            _ride_box(data, words, journey, period)
            for journey in ([] if has_table else journeys)
            for period in journey.rides
        ]
        places.append({"heading": heading, "where": where, "note": note, "rides": rides})
    school = data.district.school(student.session or student.school)
    school_name = words.session_name(school.name) if student.session else school.name
    has_rides = any(journey.rides for journey in child.all_journeys)
    return {
        "name": name,
        "school": " · ".join(filter(None, [school_name, words.grade(student.grade)])),
        "dates": " ".join(_date_sentences(data, words, student)),
        "places": places,
        "week": week_table(data, words, child) if has_table else None,
        "must_be_met": student.must_be_met and has_rides,
        "met_sentence": words.say("must_be_met", name=name),
    }


def _date_sentences(data: ReportData, words: Words, student: Student) -> Iterator[str]:
    """Give a child's first day if it comes after the notice takes effect, and their last day."""
    if student.starts and student.starts > (data.starts or today()):
        yield words.say("first_day", date=words.weekday_and_date(student.starts))
    if student.ends:
        yield words.say("last_day", date=words.weekday_and_date(student.ends))


def _address_heading(words: Words, journeys: list[Journey], has_table: bool) -> str:
    """Say when a child uses one of their stops, as in "Afternoon: 3 Daycare Ln".

    Above a table of the week, whose rides may be at any time of day, it gives the direction.
    """
    periods = [period for period in PERIOD_NAMES if any(period in j.periods for j in journeys)]
    if has_table:
        when = words.say("way_" + "_and_".join(periods))
    else:
        when = words.say("_and_".join(PERIOD_NAMES[period] for period in periods))
    address = journeys[0].place.whole_address
    return f"{when}: {address}" if address else when


def _ride_box(data: ReportData, words: Words, journey: Journey, period: Period) -> dict[str, str]:
    """Describe a ride that is the same every day."""
    text = ride_text(data, words, journey, period, school_time(journey, period))
    when = part_of_day(journey.rides[period].stop_time)
    title = words.say(when)
    if when != PERIOD_NAMES[period]:
        title = words.say(f"unusual_{period}", when=title)
    note = f"{text.note} {words.say('crosses')}" if text.crosses else text.note
    return {"period": title, "bus": text.bus, "time": text.time, "note": note}
