"""Work out which of a stop's busloads have the students who need an aide."""

from collections import Counter
from collections.abc import Mapping

from solver.evaluation.families import family_keys
from solver.model.aides import aide_students_by_stop
from solver.model.district import District, Period
from solver.model.keys import Key
from solver.model.plan import Plan
from solver.model.student import Student
from solver.problem.busloads import Busload


def with_aide_students(
    district: District, locked: Plan, busloads: Mapping[Period, list[Busload]]
) -> dict[Period, list[Busload]]:
    """Return each period's busloads, with the count of their students who need an aide.

    With a roster, those students stay on the `locked` trips that carry them, and the rest are
    gathered in the smallest busload of their stop that also has room for their brothers and
    sisters. Without a roster, any of a marked stop's students may be the one, so all of its
    busloads need an aide.
    """
    if not district.roster:
        marked = {
            district.stop_places[stop.school, stop.id] for stop in district.stops if stop.aide
        }
        return {
            period: [
                load._replace(aide_students=load.students) if load.place in marked else load
                for load in loads
            ]
            for period, loads in busloads.items()
        }
    waiting: dict[Period, dict[int, list[Student]]] = {"am": {}, "pm": {}}
    for (period, school_id, stop_id), students in aide_students_by_stop(district).items():
        waiting[period][district.stop_places[school_id, stop_id]] = students
    families = family_keys(district.roster)
    sizes = Counter(families.values())
    family_sizes = {key: sizes[family] for key, family in families.items()}
    return {
        period: _share_out(waiting[period], loads, locked.during(period), family_sizes)
        for period, loads in busloads.items()
    }


def _share_out(
    waiting: dict[int, list[Student]],
    busloads: list[Busload],
    locked: Plan,
    family_sizes: Mapping[Key, int],
) -> list[Busload]:
    """Count into one period's busloads the students who need an aide, `waiting` at each place."""
    locked_riders = [
        {key for visit in trip.visits for key in visit.riders} for _, trip in locked.trips()
    ]
    counted = list(busloads)
    indexes = [index for index, load in enumerate(busloads) if load.place in waiting]

    def rank(index: int) -> tuple[bool, bool, int]:
        """Put locked busloads first, and then the last that the families fit in."""
        load = busloads[index]
        seats_wanted = sum(family_sizes[student.key] for student in waiting[load.place])
        is_too_small = load.students < seats_wanted
        return load.lock < 0, is_too_small, index if is_too_small else -index

    for index in sorted(indexes, key=rank):
        load = busloads[index]
        students = waiting[load.place]
        if load.lock >= 0:
            aboard = [student for student in students if student.key in locked_riders[load.lock]]
        else:
            aboard = _first_with_room(students, load)
        waiting[load.place] = [student for student in students if student not in aboard]
        counted[index] = load._replace(aide_students=len(aboard))
    return counted


def _first_with_room(students: list[Student], load: Busload) -> list[Student]:
    """Return as many of these students as a busload has seats and wheelchair positions for."""
    in_wheelchairs = [student for student in students if student.wheelchair][: load.wheelchairs]
    seated = [student for student in students if not student.wheelchair]
    return in_wheelchairs + seated[: load.students - load.wheelchairs]
