"""Follow the times on the notices that families hold, from one issued plan to the next.

A time may move a little without a new notice. Each move is measured from the family's own notice,
so that small ones cannot add up unseen, whatever edits, undos and solves came between.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from solver.evaluation.changes import SAME_TIME_SECONDS
from solver.evaluation.display import Display
from solver.evaluation.held_times import NOISE_SECONDS
from solver.model.scenario import Scenario
from solver.model.service import ToldRide, ToldTimes
from solver.reports.households import Household, home_of, households
from solver.reports.new_notices import changed_households
from solver.reports.report_data import ReportData
from solver.students.pairing import match_students


class HeldPapers(NamedTuple):
    """A plan whose papers people may hold."""

    plan: Scenario
    told: ToldTimes
    """The times on older notices that still hold, where they are not the plan's own."""


class Notices(NamedTuple):
    """Who needs a notice for a new plan, and what the others were told."""

    families: list[Household]
    told: ToldTimes
    """As in `HeldPapers`."""


def notices_for(new: Scenario, earlier: Sequence[HeldPapers | None]) -> Notices:
    """Compare a plan's notices with each of the `earlier` ones. None stands for no papers yet."""
    if not new.district.roster:
        return Notices([], {})
    data = ReportData(new, Display())
    families = households(data)
    held = [papers for papers in earlier if papers and papers.plan.district.roster]
    if len(held) < len(earlier):
        return Notices(families, {})
    changed = {
        home_of(family)
        for papers in held
        for family in changed_households(data, papers.plan, counts_times=False)
    }
    held_times = [_times_held(papers, new) for papers in held]
    noticed = []
    still_told: dict[ToldRide, Sequence[float]] = {}
    for family in families:
        times = dict(_times_of(family))
        told = {
            ride: sorted({time for each in held_times for time in each.get(ride, ())})
            for ride in times
        }
        shifts = {
            ride: max((abs(time - old) for old in told[ride]), default=0.0)
            for ride, time in times.items()
        }
        has_changed = home_of(family) in changed
        if has_changed or max(shifts.values(), default=0) > SAME_TIME_SECONDS + NOISE_SECONDS:
            noticed.append(family)
        else:
            still_told |= {ride: told[ride] for ride in times if shifts[ride] > NOISE_SECONDS}
    return Notices(noticed, still_told)


def _times_held(papers: HeldPapers, new: Scenario) -> ToldTimes:
    """Return what was told of every ride in an earlier plan, under the `new` plan's keys."""
    old_records = match_students(
        tuple(new.district.students_by_key.values()),
        tuple(papers.plan.district.students_by_key.values()),
    )
    new_keys = {record.key: key for key, record in old_records.items()}
    return {
        ride._replace(student=new_keys[ride.student]): papers.told.get(ride, (time,))
        for family in households(ReportData(papers.plan, Display()))
        for ride, time in _times_of(family)
        if ride.student in new_keys
    }


def _times_of(family: Household) -> Iterator[tuple[ToldRide, float]]:
    """Yield each ride on a family's notice, with its time at their stop."""
    for child in family:
        for day, journeys in child.journeys.items():
            for journey in journeys:
                key, stop = child.student.key, journey.assignment.stop
                for period, ride in journey.rides.items():
                    for weekday in day.weekdays:
                        yield ToldRide(key, day.special, weekday, period, stop), ride.stop_time
