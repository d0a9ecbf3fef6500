"""What a screen calls the two periods. They are directions, and at midday both run at once."""

from solver.model.district import PERIOD_NAMES, District, Period
from solver.model.school import School
from solver.model.session_bells import schools_on

DIRECTIONS: dict[Period, str] = {"am": "to school", "pm": "from school"}
LATEST_MORNING_BELL = 11 * 3600
NOON = 12 * 3600


def has_midday_bell(school: School) -> bool:
    """Tell whether "morning" or "afternoon" would misname its trips on the day that it shows."""
    start, end = school.shown_bell("am"), school.shown_bell("pm")
    return (start is not None and start > LATEST_MORNING_BELL) or (end is not None and end < NOON)


def uses_directions(district: District) -> bool:
    """Tell whether a bell rings at midday on any day, so that periods are named by direction."""
    days = (schools_on(district.schools, day) for day in district.days)
    return any(has_midday_bell(school) for schools in days for school in schools)


def period_titles(district: District) -> dict[Period, str]:
    """Return "Morning" and "Afternoon" or, with midday trips, "To school" and "From school"."""
    names = DIRECTIONS if uses_directions(district) else PERIOD_NAMES
    return {period: name.capitalize() for period, name in names.items()}
