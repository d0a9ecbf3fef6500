"""The part of the check that concerns the whole week: its days, and each vehicle across them."""

from collections import defaultdict
from collections.abc import Iterator

from solver.model.days import Day
from solver.model.district import District
from solver.model.findings import Finding, Subject
from solver.model.plan import Plan
from solver.model.wording import listed


def planned_days(district: District, plan: Plan) -> dict[Day, tuple[District, Plan]]:
    """Give the district and the plan of each kind of day by themselves, whichever day they show.

    If the plan tells apart days that are alike in the district, so does this. A day that has no
    plan gets one with no buses.
    """
    if len(district.days) == 1 and not plan.other_days:
        [day] = district.days
        if district.is_one_day or day == plan.day:
            return {day: (district if day == district.day else district.only(day), plan)}
    days = {}
    for kind in district.days:
        weekdays_by_plan = defaultdict[Day | None, str](str)
        for letter in kind.weekdays:
            date = Day(letter, kind.special)
            planned = (each.day for each in plan.each_day() if each.day.overlaps(date))
            weekdays_by_plan[next(planned, None)] += letter
        one_day = district.only(kind)
        for weekdays in weekdays_by_plan.values():
            day = Day(weekdays, kind.special)
            days[day] = one_day, plan.only(day)
    return days


def week_faults(district: District, plan: Plan) -> Iterator[Finding]:
    """Yield a fault for trips on a day with no riders, and for a vehicle that changes by day."""
    if district.is_one_day or not plan.other_days:
        return
    types, yards = defaultdict[str, set[str]](set), defaultdict[str, set[str]](set)
    for each in plan.each_day():
        if each.buses and not any(day.overlaps(each.day) for day in district.days):
            text = f"The plan has trips for {each.day.title}, but no student rides then."
            yield Finding("day", text, "broken", Subject(day=each.day))
        for number, (bus, *_) in each.vehicles().items():
            types[number].add(bus.type)
            yards[number].add(bus.yard)
    for number, names in types.items():
        if len(names) > 1:
            text = f"Bus {number} is not of one type all week: {listed(sorted(names))}."
            yield Finding("vehicle", text, "broken", Subject(bus=number))
        elif len(yards[number]) > 1:
            text = f"Bus {number} has one yard on some days and another on others."
            yield Finding("vehicle", text, "broken", Subject(bus=number))
