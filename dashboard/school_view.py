"""The one query that school staff may make: their own school's children, in the plan in service.

It reads only issued plans and covers for what it shows. This module imports no Dash or Flask.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from datetime import date, timedelta
from typing import Any

from dashboard.access import NotAllowedError, Person, Right
from dashboard.editing import shared_travel
from dashboard.preferences import Preferences
from dashboard.service import InService, Service
from dashboard.storage import Workspace
from solver.cover.changes import CoveredDay, cover_changes
from solver.model.days import EVERY_WEEKDAY, Day, special_names
from solver.model.district import School
from solver.model.errors import InputError
from solver.model.keys import Key, key_from
from solver.model.privacy import Privacy
from solver.model.scenario import Scenario
from solver.model.service import date_text
from solver.model.wording import listed
from solver.reports.report_data import ReportData
from solver.reports.school_news import News, SchoolNews
from solver.reports.school_today import BusChange, DayCover, SchoolToday, StudentCard
from solver.scenarios.same_schools import same_schools

NOT_YOUR_SCHOOL = "Your account is not for that school. Ask an administrator."
SCHOOL_IS_GONE = "is not in the plan in service. Ask the transportation office."


@dataclass(frozen=True)
class SchoolView:
    """All that a school's page shows. It holds only text, and none about another school's child."""

    district: int
    district_name: str
    date: date
    """The date that it is for, which on a weekend is Monday's."""
    phone: str
    schools: dict[Key, str] = field(default_factory=dict)
    """The names of the schools that this person may open, by key."""
    school: Key = ""
    special_days: Sequence[str] = ()
    special_day: str = ""
    """The one of those that is shown, or empty for the regular schedule."""
    notes: Sequence[str] = ()
    alerts: Sequence[str] = ()
    has_day: bool = False
    """Whether there is a day of buses to show. If not, the `notes` say why."""
    bus_changes: Sequence[BusChange] = ()
    news: Sequence[News] = ()
    transfers: str = ""
    students: Sequence[StudentCard] = ()
    dismissal: dict[str, list[Any]] = field(default_factory=dict)


def school_view(
    workspace: Workspace,
    district_id: int | None = None,
    school_key: Key | None = None,
    special_day: str | None = None,
) -> SchoolView:
    """Look up a school's day for the workspace's person. By default it is their first school.

    With no `special_day`, it shows the schedule that today's cover is for, or else the regular one.
    Raise `NotAllowedError` if the school is not theirs.
    """
    person = workspace.person
    if school_key:
        _require_school(person, school_key)
    service, district_id = _open_district(workspace, district_id)
    districts, today = service.workspace.districts, service.today()
    phone = districts.office(district_id).phone
    view = SchoolView(district_id, districts.entries()[district_id].name, today, phone)
    running = service.on(district_id)
    if running is None:
        issues = service.issues(district_id)
        first = f" The first one starts on {date_text(issues[0].starts)}." if issues else ""
        return replace(view, notes=[f"No bus plan is in service yet.{first}"])

    schools = _schools_of(person, service, running)
    if school_key and school_key not in schools:
        raise InputError(f"That school {SCHOOL_IS_GONE}")
    if not schools:
        return replace(view, notes=[f"Your school {SCHOOL_IS_GONE}"])
    key = school_key or next(iter(schools))
    view = replace(view, schools={key: each.name for key, each in schools.items()}, school=key)

    if today.weekday() >= len(EVERY_WEEKDAY):
        monday = today + timedelta(7 - today.weekday())
        upcoming = service.on(district_id, monday)
        if upcoming is None or upcoming.issue.id != running.issue.id:
            return replace(view, notes=["No buses run today. A new plan is in service on Monday."])
        view = replace(view, date=monday, notes=["No buses run today. This page shows Monday."])
        running = upcoming
    return _with_day(view, service, running, schools[key].id, special_day)


def school_stamp(workspace: Workspace, district_id: int | None = None) -> str:
    """Return a value that changes whenever a school's page may.

    It loads no plan, so an open page can ask for it often, and load again only when it changes.
    """
    service, district_id = _open_district(workspace, district_id)
    issues = [(issue.id, issue.steps) for issue in service.issues(district_id)]
    events = service.workspace.events.of_district(district_id)  # such as a new phone number
    covers, preferences = service.covers(district_id), service.workspace.notes.get("preferences")
    return key_from(service.today(), issues, covers, events, preferences, workspace.person)


def record_printing(workspace: Workspace, district_id: int | None, school_key: Key) -> None:
    """Put it in the district's log of exports that the person printed a school's dismissal list."""
    _require_school(workspace.person, school_key)
    service, district_id = _open_district(workspace, district_id)
    running = service.on(district_id)
    schools = _schools_of(workspace.person, service, running) if running else {}
    # A page that is still open may be for a school that has since left the plan.
    name = schools[school_key].name if school_key in schools else "a school"
    what = f"Dismissal list of {name}, printed from its page ({Privacy.DETAILS.value})"
    service.workspace.exports.record(district_id, what)


def _require_school(person: Person, school_key: Key) -> None:
    if not person.may(Right.READ) and school_key not in person.schools:
        raise NotAllowedError(NOT_YOUR_SCHOOL)


def _open_district(workspace: Workspace, district_id: int | None) -> tuple[Service, int]:
    """Return a service that may read the district, by default the person's, and its id."""
    if district_id is None:
        district_id = workspace.person.district
    if district_id is None:
        ids = list(workspace.districts.entries())
        district_id = next(filter(workspace.issues.of_district, ids), max(ids, default=0))
    reader = workspace.for_school_view(district_id)
    if district_id not in reader.districts.entries():
        raise InputError("That district is not in Bellroute. Ask the transportation office.")
    return Service(reader), district_id


def _schools_of(person: Person, service: Service, running: InService) -> dict[Key, School]:
    """Find the schools in service that a person may open, by key and in order of name."""
    in_service = service.load(running).district.real_schools
    keys = [school.key for school in in_service] if person.may(Right.READ) else person.schools
    schools = schools_with_keys(keys, in_service, service, running.issue.district)
    return dict(sorted(schools.items(), key=lambda item: item[1].name.casefold()))


def schools_with_keys(
    keys: Sequence[Key], candidates: Sequence[School], service: Service, district_id: int
) -> dict[Key, School]:
    """Find which of some schools an account's `keys` stand for.

    An account may have got a school's key from another scenario, such as one that has since been
    replaced by an imported plan.
    """
    schools = {school.key: school for school in candidates if school.key in keys}
    missing = set(keys) - set(schools)
    versions = _other_versions(service, district_id)
    while missing and (version_id := next(versions, None)):
        others = service.workspace.versions.load(version_id).district.real_schools
        matches = same_schools(others, candidates)
        for other in others:
            match = matches.get(other.id)
            if other.key in missing and match and match not in schools.values():
                schools[other.key] = match
            missing.discard(other.key)
    return schools


def _other_versions(service: Service, district_id: int) -> Iterator[int]:
    """Yield the ids of each scenario's last and first issues, and then of its newest version."""
    issues = service.issues(district_id)
    last = {issue.scenario: issue.version for issue in issues}
    first = {issue.scenario: issue.version for issue in reversed(issues)}
    newest = (entry.version for entry in service.workspace.scenarios.entries(district_id).values())
    yield from dict.fromkeys([*last.values(), *first.values(), *newest])


def _with_day(
    view: SchoolView, service: Service, running: InService, school_id: str, special_day: str | None
) -> SchoolView:
    """Fill in a view with the rides, the changes and the dismissal list of its date."""
    scenario, weekday = service.load(running), EVERY_WEEKDAY[view.date.weekday()]
    covered = service.load(running.cover) if running.cover else None
    all_covered_days = cover_changes(scenario, covered) if covered else []
    covered_days = {
        each.day.special: each for each in all_covered_days if each.day.includes_any(weekday)
    }
    special_days = special_names(day for day in scenario.district.days if weekday in day.weekdays)
    if special_day is None or special_day not in ("", *special_days):
        special_day = min(covered_days, default="")
    day = Day(weekday, special_day)

    display = Preferences(**service.workspace.notes.get("preferences"))
    data = ReportData(scenario, display, starts=view.date)
    data = data.with_travel(shared_travel(scenario.district, scenario.rules))
    cover = _day_cover(running, scenario, covered, covered_days.get(special_day), day)
    today = SchoolToday(data, scenario.district.school(school_id), day, cover)

    def replaced_plan(earlier_date: date) -> Scenario | None:
        first_date = service.issues(view.district)[0].starts
        earlier = service.on(view.district, max(earlier_date, first_date))
        return service.load(earlier) if earlier and earlier.version != running.version else None

    news = SchoolNews(today, view.date, replaced_plan)
    notes = list(view.notes)
    if not scenario.district.roster:
        notes.append("This plan has only a count at each stop, so it cannot list students.")
    elif not today.rides:
        notes.append(f"No students ride to or from this school on {view.date:%A}.")
    return replace(
        view,
        special_days=special_days,
        special_day=special_day,
        notes=notes,
        alerts=_alerts(today.uncovered_buses()),
        has_day=True,
        bus_changes=today.bus_changes(),
        news=news.students(),
        transfers=news.transfers_sentence(),
        students=today.students(),
        dismissal=today.dismissal(),
    )


def _day_cover(
    running: InService,
    usual: Scenario,
    covered: Scenario | None,
    covered_day: CoveredDay | None,
    day: Day,
) -> DayCover:
    """Gather what holds on one kind of day. A cover for another plan or schedule does not."""
    cover = running.cover or running.outdated_cover
    working = (covered_day.plan if covered_day else usual.plan.only(day)).vehicles()
    uncovered = tuple(number for number in (cover.buses if cover else ()) if number in working)
    if covered_day is None:
        return DayCover(uncovered=uncovered)
    return DayCover(covered, covered_day.rides, uncovered)


def _alerts(uncovered_buses: list[str]) -> list[str]:
    if not uncovered_buses:
        return []
    numbers = listed(uncovered_buses, len(uncovered_buses))
    out = f"Bus {numbers} is out" if len(uncovered_buses) == 1 else f"Buses {numbers} are out"
    return [f"{out}, and no other bus has been arranged yet. Call the transportation office."]
