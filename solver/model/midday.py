"""Find the rides that fall in the middle of the day, where the two directions meet."""

from solver.model.district import PERIOD_NAMES, District, Period
from solver.model.plan import Trip

HOUR = 3600
NEAR_SECONDS = HOUR
"""A dismissal this soon after another school's start is close enough to compete for its bus."""
APART_SECONDS = 2 * HOUR
"""Around noon, a bell this far from the day's first start or last dismissal is no mere tier."""
EARLIEST_MIDDAY_START = 10.75 * HOUR
LATEST_MIDDAY_DISMISSAL = 12.5 * HOUR

MiddayBells = frozenset[tuple[Period, str]]
"""The direction and the school's id of each bell that midday trips serve."""


def midday_bells(district: District) -> MiddayBells:
    """Find the bells that midday trips serve, on the day that the district shows.

    Those are a session's or a shuttle's, any that bring the two directions close, and any around
    noon that stand apart from the rest of their direction.
    """
    schools = district.served_entries
    midday = {
        (period, school.id) for school in schools if school.main_school for period in PERIOD_NAMES
    }
    starts, ends = (
        {school.id: bell for school in schools if (bell := school.shown_bell(period)) is not None}
        for period in PERIOD_NAMES
    )
    if starts and ends:
        late = max(EARLIEST_MIDDAY_START, min(starts.values()) + APART_SECONDS)
        late = min(late, min(ends.values()) - NEAR_SECONDS)
        early = min(LATEST_MIDDAY_DISMISSAL, max(ends.values()) - APART_SECONDS)
        early = max(early, max(starts.values()) + NEAR_SECONDS)
        midday |= {("am", school_id) for school_id, bell in starts.items() if bell >= late}
        midday |= {("pm", school_id) for school_id, bell in ends.items() if bell <= early}
    return frozenset(midday)


def is_midday(bells: MiddayBells, period: Period, trip: Trip) -> bool:
    """Tell whether a trip in this direction serves one of the midday bells."""
    return bool(bells) and any((period, school_id) in bells for school_id in trip.schools)
