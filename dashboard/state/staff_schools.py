"""The schools that an administrator can give to school staff, and those that an account has."""

from collections.abc import Sequence

from dashboard.access import Person
from dashboard.school_view import schools_with_keys
from dashboard.service import Service
from solver.model.district import School
from solver.scenarios.same_schools import same_schools


def schools_to_offer(service: Service, district_id: int) -> list[School]:
    """List a district's schools in service or waiting to be, by name.

    Until a plan is issued, those are the schools of its newest scenario.
    """
    running = service.on(district_id)
    plans = [service.load(running)] if running else []
    plans += (service.load(it) for it in service.issues(district_id) if it.starts > service.today())
    if not plans:
        newest = service.workspace.saved_scenario(district_id, None)
        plans.append(service.workspace.scenarios.load(newest.id))
    offered: list[School] = []
    for plan in plans:
        schools = plan.district.real_schools
        known, known_keys = same_schools(schools, offered), {school.key for school in offered}
        offered += [it for it in schools if it.id not in known and it.key not in known_keys]
    return sorted(offered, key=lambda school: school.name.casefold())


def schools_held(service: Service, person: Person, offered: Sequence[School]) -> list[School]:
    """Return those of their district's `offered` schools that a person's account is for."""
    found = schools_with_keys(person.schools, offered, service, person.district or 0).values()
    return [school for school in offered if school in found]
