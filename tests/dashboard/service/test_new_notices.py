"""An issue gives a new notice to each family whose own has gone out of date."""

from dataclasses import replace

from dashboard.state.reprinting import reprint_data, reprinting
from solver.commands.data import LoadData, UsePlan
from solver.commands.students import ChangeStudent
from solver.evaluation.display import Display
from solver.reports.notices import notice_batches
from tests.dashboard.service.office import day
from tests.dashboard.village import STUDENTS, village


def printed_names(office, issue):
    """Return the children on the notices that an issue prints again."""
    papers = reprinting(office.service, issue)
    if not papers.reprints.students:
        return set()
    [batch] = notice_batches(reprint_data(office.service, papers, Display()))
    return {child["name"] for family in batch["families"] for child in family["children"]}


def issue_earlier_by(office, seconds, starts):
    """Issue Hal's morning trip sooner, in a plan that has no record of the move, as a solve's."""
    scenario, hal = office.tab.scenario, office.tab.student("8").key

    def moved(trip):
        if not any(hal in visit.riders for visit in trip.visits):
            return trip
        visits = (
            replace(visit, arrive=visit.arrive - seconds, depart=visit.depart - seconds)
            for visit in trip.visits
        )
        return replace(trip, visits=tuple(visits))

    buses = tuple(
        replace(bus, trips=tuple(map(moved, bus.trips))) if bus.period == "am" else bus
        for bus in scenario.plan.buses
    )
    stage = replace(scenario.stages[-1], plan=replace(scenario.plan, buses=buses))
    office.tab.do(UsePlan(replace(scenario, stages=(stage,))))
    return office.issue(starts, accepts=True)


def correct_name(office):
    office.tab.do(LoadData(village([*STUDENTS[:-1], ("8", "Hal Rowe", *STUDENTS[-1][2:])])))


def test_a_corrected_name_and_a_new_last_day_are_printed_again(office):
    correct_name(office)
    assert printed_names(office, office.issue(day(1))) == {"Hal Rowe"}
    office.tab.do(ChangeStudent(office.tab.student("Eve Marsh").key, ends=str(day(40))))
    issue = office.issue(day(2))
    assert printed_names(office, issue) == {"Eve Marsh"}
    reprints = office.service.reprints(issue.id)
    assert (reprints.schools, reprints.drivers) == (("A",), ())


def test_small_moves_add_up_from_the_last_notice_whatever_made_them(office):
    noticed = []
    for number, seconds in enumerate([70, 40, 40, 100, -200, -30], 1):
        issue = issue_earlier_by(office, seconds, day(number))
        noticed.append("Hal Roe" in printed_names(office, issue))
        office.restart()
    # He is told 0, and then 150 sooner. The others are 70, 110, 250, 50 and 20.
    assert noticed == [False, False, True, False, False, True]


def test_a_notice_for_another_reason_starts_the_count_again(office):
    issue_earlier_by(office, 100, day(1))
    correct_name(office)
    assert printed_names(office, office.issue(day(2), accepts=True)) == {"Hal Rowe"}
    assert "Hal Rowe" in printed_names(office, issue_earlier_by(office, -150, day(3)))
