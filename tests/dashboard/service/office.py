"""A transportation office whose date can be set, and the steps that its tests share."""

from datetime import date, timedelta

from dashboard.service import Proposal, Service
from dashboard.storage import Workspace
from tests.dashboard.tabs import Tab, rides_of

START = date(2027, 8, 30)
"""A Monday."""


def day(number):
    """Return the date this many days after school starts."""
    return START + timedelta(number)


class Office:
    """A workspace with one solved scenario, which `tab` has open."""

    def __init__(self, folder, first):
        self.folder, self.today = folder, START
        self.restart()
        self.tab = Tab.of_new_district(self.workspace, first).solve()
        self.district = self.tab.entry.district

    def restart(self):
        self.workspace = Workspace(self.folder, lambda: self.today)
        self.service = Service(self.workspace)

    def preview(self, starts, tab=None, **options):
        return self.service.preview((tab or self.tab).look().request(), starts, **options)

    def issue(self, starts, tab=None, *, accepts=False, **options):
        """Issue a tab's scenario. With `accepts`, accept each objection as it is shown."""
        tab = (tab or self.tab).look()
        result = self.service.issue(tab.request(), starts, **options)
        if accepts and isinstance(result, Proposal):
            keys = [objection.key for objection in result.objections]
            result = self.service.issue(tab.request(), starts, keys, seen=result.seen, **options)
        assert not isinstance(result, Proposal), result.objections
        tab.look()
        return result

    def plan_on(self, when):
        return self.service.load(self.service.on(self.district, when))

    def riders_on(self, when):
        return riders(self.plan_on(when))


def riders(scenario):
    """Return the names of the students who have a bus for every ride that they need."""
    students = scenario.district.students_by_key
    return {
        students[key].title
        for key, rides in rides_of(scenario).items()
        if all(bus for _, _, _, bus, _ in rides)
    }
