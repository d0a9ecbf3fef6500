"""Say what week a district's files describe, so that the planner can check it before solving."""

from collections.abc import Iterator
from operator import attrgetter

from dashboard.figures.day_note import bell_sentences
from dashboard.state.days import day_name
from solver.model.days import EVERY_WEEKDAY, Day
from solver.model.district import District
from solver.model.wording import counted, listed


def week_summary(district: District) -> str:
    """Sum up the week in a few words, or return "" if it is five alike days with no sessions."""
    days = district.days
    if len(days) > 1:
        return f"{len(days)} kinds of day"
    if days[0].weekdays != EVERY_WEEKDAY or any(school.main_school for school in district.schools):
        return days[0].title
    return ""


def day_rows(district: District) -> list[tuple[str, str, str, str]]:
    """Give each kind of day's name, its riders each way, and how its bells differ."""
    usual = district.on(district.days[0])
    rows = []
    for day in sorted(district.days, key=attrgetter("order")):
        shown = district.on(day)
        bells = " ".join(bell_sentences(usual, shown)) or "Usual bells."
        rows.append((day_name(day), f"{shown.riders('am'):,}", f"{shown.riders('pm'):,}", bells))
    return rows


def week_facts(district: District) -> Iterator[str]:
    """Yield sentences on days with no buses, sessions, and students whose days differ."""
    served = "".join(day.weekdays for day in district.days if not day.special)
    if district.planned_weekdays != EVERY_WEEKDAY:
        yield f"You chose to plan only {Day(district.planned_weekdays).title}."
    if idle := "".join(letter for letter in district.planned_weekdays if letter not in served):
        yield f"Nobody rides on {Day(idle).title}."
    if sessions := [school.name for school in district.schools if school.main_school]:
        yield f"Sessions and shuttles: {listed(sessions, 12)}."
    varying_count = sum(
        any(need.days != EVERY_WEEKDAY for need in student.needs)
        for student in district.students_by_key.values()
    )
    if varying_count:
        students = counted(varying_count, "student has", "students have")
        yield f"{students} a ride on some weekdays only."
