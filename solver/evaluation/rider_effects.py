"""Count who gains and who loses between two plans, from each student's own rides.

Everything that states a burden on riders gets it from `rider_effects`. The result holds only counts
and amounts, so nothing in it names or locates a student.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import product
from statistics import fmean
from typing import NamedTuple

from solver.evaluation.changes import SAME_TIME_SECONDS
from solver.evaluation.rider_pairs import RiderPair, rider_pairs
from solver.model.days import EVERY_WEEKDAY, Day
from solver.model.district import PERIOD_NAMES, District
from solver.model.scenario import Scenario

NOTICED_MINUTES = SAME_TIME_SECONDS // 60
"""A ride or a time that changes by no more than this counts as unchanged."""
NOTICED_WALK_MILES = 0.01
"""The same for a walk."""
MUCH_LONGER_MINUTES = 10
"""A ride that grows by more than this is reported on its own."""


@dataclass(frozen=True)
class Effect:
    """One kind of change, with a positive amount for each student who has it."""

    amounts: tuple[float, ...] = ()

    @property
    def students(self) -> int:
        return len(self.amounts)

    @property
    def average(self) -> float:
        return fmean(self.amounts or (0,))

    @property
    def most(self) -> float:
        return max(self.amounts, default=0.0)

    @property
    def total(self) -> float:
        return sum(self.amounts)

    def over(self, amount: float) -> int:
        """Count the students whose change is more than this amount."""
        return sum(change > amount for change in self.amounts)


@dataclass(frozen=True)
class Effects:
    """What a plan changes for some students. Walks are in miles, and other amounts in minutes.

    A student counts once in each field. One whose ride is longer in either period, on any weekday,
    has a longer ride, by the largest of those changes, and never a shorter one.
    """

    students: int
    """All who are counted, including a roster's walkers."""
    longer_rides: Effect
    shorter_rides: Effect
    earlier_pickups: Effect
    later_pickups: Effect
    later_drop_offs: Effect
    earlier_drop_offs: Effect
    longer_walks: Effect
    """Walks to a stop or to school. Those who must now walk to school are included."""
    shorter_walks: Effect
    new_bell: Effect
    no_longer_riding: int
    newly_riding: int
    new_stop: int
    different_bus: int
    """Those whose bus really differs. A bus that only has a new number is the same bus."""
    changed: int
    """Those with a different stop, bus or time, or who gain or lose a ride."""
    worse_off: int
    """Those with a longer ride or walk, an earlier pickup, a later drop-off, or a lost ride."""
    better_off: int
    """Those who have the opposite of one of these, and are not worse off in any way."""
    affected: int
    """Those who are worse off, or have a new bell."""
    untraced: int
    """Those who cannot be found in both plans. They are in no other count but `students`."""


@dataclass(frozen=True)
class RiderEffects:
    """What a plan changes for students, in all and at each school."""

    total: Effects
    by_school: dict[str, Effects]
    """By school id, in order of the schools' names."""
    school_names: dict[str, str]
    knows_walks: bool
    """Whether both plans have a roster, without which walks cannot be compared."""


class StudentChange(NamedTuple):
    """One student's noticeable changes, in minutes and miles. Positive is worse, and 0 is none."""

    longer_ride: float
    earlier_pickup: float
    later_drop_off: float
    longer_walk: float
    lost_ride: int


def rider_effects(plan: Scenario, baseline: Scenario) -> RiderEffects:
    """Count who gains and who loses if `plan` replaces `baseline`, in the periods of both."""
    riders = rider_pairs(plan, baseline)
    bell_minutes = _moves_by_session(plan.district, baseline.district)
    riders_by_school = defaultdict[str, list[RiderPair]](list)
    for rider in riders:
        riders_by_school[rider.school].append(rider)
    schools = *baseline.district.schools, *plan.district.schools
    names = {school.id: school.name for school in schools if school.id in riders_by_school}
    in_order = sorted(names, key=lambda school: names[school].casefold())
    return RiderEffects(
        total=_tally(riders, bell_minutes),
        by_school={school: _tally(riders_by_school[school], bell_minutes) for school in in_order},
        school_names=names,
        knows_walks=bool(plan.district.roster and baseline.district.roster),
    )


def bell_moves(new: District, old: District) -> dict[str, int]:
    """Map each school whose bells differ to the most whole minutes that any bell moves.

    The bells of every weekday count, and so do those of the school's sessions.
    """
    moves: dict[str, int] = {}
    for entry_id, minutes in _moves_by_session(new, old).items():
        school_id = new.school(entry_id).real_id
        moves[school_id] = max(minutes, moves.get(school_id, 0))
    return moves


def _moves_by_session(new: District, old: District) -> dict[str, int]:
    """Do as `bell_moves` does, but keep each session apart from its school."""
    moves: dict[str, int] = {}
    for school in new.schools:
        if school.id not in old.school_places or school.shuttle_to:
            continue
        for day, period in product(map(Day, EVERY_WEEKDAY), PERIOD_NAMES):
            before = old.school(school.id).on(day).shown_bell(period)
            after = school.on(day).shown_bell(period)
            if before is None or after is None:
                continue
            if minutes := abs(round((after - before) / 60)):
                moves[school.id] = max(minutes, moves.get(school.id, 0))
    return moves


def student_change(rider: RiderPair) -> StudentChange:
    """Work out how much better or worse one student's week is."""
    mornings = [ride for ride in rider.rides if ride.period == "am"]
    afternoons = [ride for ride in rider.rides if ride.period == "pm"]
    walk = rider.extra_walk_miles
    return StudentChange(
        longer_ride=_noticed_minutes([ride.extra_seconds for ride in rider.rides]),
        earlier_pickup=_noticed_minutes([-ride.later_seconds for ride in mornings]),
        later_drop_off=_noticed_minutes([ride.later_seconds for ride in afternoons]),
        longer_walk=walk if abs(walk) > NOTICED_WALK_MILES else 0.0,
        lost_ride=1 if rider.loses_ride else -int(rider.gains_ride),
    )


def _noticed_minutes(changes_seconds: Sequence[int]) -> float:
    """Return the largest noticeable increase or, if there is none, decrease, in minutes."""
    noticed = [seconds / 60 for seconds in changes_seconds if abs(seconds) > SAME_TIME_SECONDS]
    worst = max(noticed, default=0.0)
    return worst if worst > 0 else min(noticed, default=0.0)


def _tally(all_riders: list[RiderPair], bell_minutes: dict[str, int]) -> Effects:
    riders = [rider for rider in all_riders if rider.is_traced]
    changes = [student_change(rider) for rider in riders]
    bells = [bell_minutes.get(rider.session or rider.school, 0) for rider in riders]
    return Effects(
        students=len(all_riders),
        longer_rides=_effect(change.longer_ride for change in changes),
        shorter_rides=_effect(-change.longer_ride for change in changes),
        earlier_pickups=_effect(change.earlier_pickup for change in changes),
        later_pickups=_effect(-change.earlier_pickup for change in changes),
        later_drop_offs=_effect(change.later_drop_off for change in changes),
        earlier_drop_offs=_effect(-change.later_drop_off for change in changes),
        longer_walks=_effect(change.longer_walk for change in changes),
        shorter_walks=_effect(-change.longer_walk for change in changes),
        new_bell=_effect(bells),
        no_longer_riding=sum(change.lost_ride > 0 for change in changes),
        newly_riding=sum(change.lost_ride < 0 for change in changes),
        new_stop=sum(any(not ride.is_same_stop for ride in rider.rides) for rider in riders),
        different_bus=sum(any(not ride.is_same_bus for ride in rider.rides) for rider in riders),
        changed=sum(
            rider.loses_ride or rider.gains_ride or any(ride.is_changed for ride in rider.rides)
            for rider in riders
        ),
        worse_off=sum(max(change) > 0 for change in changes),
        better_off=sum(min(change) < 0 and max(change) <= 0 for change in changes),
        affected=sum(max(*change, bell) > 0 for change, bell in zip(changes, bells, strict=True)),
        untraced=len(all_riders) - len(riders),
    )


def _effect(amounts: Iterable[float]) -> Effect:
    """Collect the positive amounts, largest first."""
    return Effect(tuple(sorted((amount for amount in amounts if amount > 0), reverse=True)))
