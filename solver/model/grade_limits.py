"""Read walking distances that are set by grade, from text such as "1-5: 0.25, 6-12: 0.5"."""

import re
from functools import lru_cache

from solver.model.student import KINDERGARTEN, PRE_K

EXAMPLE = "1-5: 0.25, 6-12: 0.5"
MOST_MILES = 5
GRADE_NUMBERS = {"pk": PRE_K, "k": KINDERGARTEN} | {str(grade): grade for grade in range(1, 13)}
ENTRY = re.compile(r"(pk|k|\d+)(?: ?- ?(pk|k|\d+))? ?[:=] ?(\d+\.?\d*|\.\d+)(?: ?mi(?:les?)?)?")


@lru_cache(maxsize=64)
def miles_by_grade(text: str | None) -> dict[int | None, float]:
    """Return the miles that this text gives each grade. Raise `ValueError` if it is unclear."""
    plain = re.sub(r"pre[- ]?k", "pk", " ".join((text or "").lower().split())).replace("–", "-")
    distances: dict[int | None, float] = {}
    for entry in filter(None, map(str.strip, re.split("[,;]", plain))):
        match = ENTRY.fullmatch(entry)
        if not match:
            raise ValueError(f'write grades and miles, as in "{EXAMPLE}"')
        first, last = GRADE_NUMBERS.get(match[1]), GRADE_NUMBERS.get(match[2] or match[1])
        if first is None or last is None or first > last:
            raise ValueError("grades go from PK and K up to 12, and a range starts with the lowest")
        if float(match[3]) > MOST_MILES:
            raise ValueError(f"a distance is in miles, and may be at most {MOST_MILES}")
        grades = range(first, last + 1)
        if not distances.keys().isdisjoint(grades):
            raise ValueError("it gives two distances for one grade")
        distances |= dict.fromkeys(grades, float(match[3]))
    return distances
