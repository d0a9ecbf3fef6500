"""Make sense of the words by which a district groups its schools."""

from dataclasses import replace

from solver.io.reading.account import Account
from solver.io.reading.doubts import width_meters
from solver.io.reading.values import quoted
from solver.io.reading.vocabulary import folded
from solver.model.district import District
from solver.model.groups import MOST_SCHOOLS, group_title, named_groups
from solver.model.units import METERS

WIDEST_MILES = 5


def with_groups_settled(district: District, account: Account) -> District:
    """Spell each group one way. One that is too large means something else, such as a tier."""
    spellings: dict[str, str] = {}
    words = {own.id: spellings.setdefault(folded(own.group), own.group) for own in district.schools}
    for word, group in named_groups(district.with_groups(words)).items():
        schools = replace(district, schools=tuple(map(district.school, group)), stops=())
        if len(group) > MOST_SCHOOLS:
            account.warn(
                "doubt",
                f"The group {quoted(word)} has {len(group)} schools, and at most {MOST_SCHOOLS} "
                "can share trips. So each of them has its own.",
            )
            words |= dict.fromkeys(group, "")
        elif len(group) > 1:
            told = f"{group_title(district, group)} may share trips, as the group {quoted(word)}"
            miles = width_meters(schools, account.choices.plane_unit) / METERS["miles"]
            if miles > WIDEST_MILES:
                account.warn("doubt", f"{told}, though they are {miles:,.0f} miles apart.")
            else:
                account.note("assumed", f"{told}.")
    return district.with_groups(words)
