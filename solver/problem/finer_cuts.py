"""Share more stops between trips, so that idle small buses can stand in for those that lack."""

from solver.model.district import District
from solver.model.fleet import is_extra
from solver.model.plan import Plan
from solver.model.rules import Rules
from solver.problem.busloads import Cuts, Part, cuts_of, parts_for


def finer_cuts(district: District, rules: Rules, plan: Plan) -> Cuts | None:
    """The plan's cuts, and those that let spare types take the loads of the buses that it lacks.

    Those are the emptiest of their type. It is None if no stop would be cut any further.
    """
    fleet, days = rules.fleet(district), plan.days()
    used = Plan(tuple(bus for bus in plan.buses if not is_extra(bus.id))).type_counts
    owned = {own.name: sum(k.count or 0 for k in fleet if k.name == own.name) for own in fleet}
    spare = tuple(k for k in fleet if k.count is None or owned[k.name] > used.get(k.name, 0))
    by_load = sorted(days, key=lambda n: sum(t.students for bus in days[n] for t in bus.trips))
    emptiest = set()
    for name in (days[number][0].type for number in days if is_extra(number)):
        emptiest.add(next(n for n in by_load if days[n][0].type == name and n not in emptiest))

    parts: dict[tuple[str, str, str], list[Part]] = {}
    changed = {}
    for bus, trip in plan.trips():
        for visit in trip.visits:
            school = district.school(trip.stop_of(visit)[0])
            has_seat = any(own.carries(school.load(1, 0)) for own in spare)
            own = [(visit.students - visit.wheelchairs, visit.wheelchairs)]
            seated, chairs = own[0]
            if bus.id in emptiest and has_seat and not trip.locked:
                lifts = any(kind.wheelchairs for kind in spare)
                own = [*[(0, chairs)] * (chairs > 0 and not lifts)]
                own += parts_for(spare, school, seated, chairs * lifts)
            parts.setdefault((*trip.stop_of(visit), bus.period), []).extend(own)
            if len(own) > 1:
                changed[trip.stop_of(visit)] = bus.period
    cuts = {key: sorted(parts[*key, period], reverse=True)[:-1] for key, period in changed.items()}
    return {**cuts_of(district, plan), **cuts} if cuts else None
