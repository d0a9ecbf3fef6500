"""Tell whether a result, such as a sweep's, still answers for the open scenario and the sidebar."""

from collections.abc import Collection
from dataclasses import replace

from solver.model.district import District
from solver.model.rules import Rules
from solver.model.search import BELL_SETTINGS, LIMITS, Search
from solver.model.sheet_details import SheetDetails
from solver.model.wording import listed
from solver.scenarios.fields import setting_value_text

EFFORT_SETTINGS = *LIMITS, *BELL_SETTINGS, "threads", "until"
"""The settings that say how much work a solve does. Changing one puts no result out of date."""


def changed_settings(
    then: tuple[Rules, Search], now: tuple[Rules, Search], ignored: Collection[str] = ()
) -> list[str]:
    """Describe each setting that has changed, by giving its label and its old value."""
    return [
        f'"{setting.label}" was {setting_value_text(setting, getattr(old, name))}'
        for old, new in zip(then, now, strict=True)
        for name, setting in old.describe().items()
        if getattr(old, name) != getattr(new, name) and name not in (*EFFORT_SETTINGS, *ignored)
    ]


def changed_data(then: District, now: District) -> list[str]:
    """Describe how the data has changed. Stops that were only placed anew are no change."""
    bells_then, bells_now = (
        {
            school.id: school.week or (school.start_time, school.end_time)
            for school in district.schools
        }
        for district in (then, now)
    )
    if bells_then.keys() == bells_now.keys() and bells_then != bells_now:
        return ["the bell times were different"]
    if _given_data(then) != _given_data(now) or _has_edited_stops(then, now):
        return ["the data was different"]
    return []


def out_of_date_sentence(changes: list[str], remedy: str) -> str:
    """Say that a result is out of date and what to do, or return "" if there are no `changes`."""
    if not changes:
        return ""
    return f"This result is out of date. When it was made, {listed(changes, 4)}. {remedy}"


def _given_data(district: District) -> District:
    """Return the district without what is worked out from it, and what affects no plan."""
    district = replace(
        district,
        name="",
        warnings=(),
        formed_groups=None,
        accepted_risks=(),
        sheet_details=SheetDetails(),
        as_loaded=None,
    )
    if district.roster is None:
        return district
    return replace(district, stops=(), roster=replace(district.roster, placement=None, changes=()))


def _has_edited_stops(then: District, now: District) -> bool:
    """Tell whether a roster's stops differ although they were placed for the same inputs."""
    old, new = (district.roster and district.roster.placement for district in (then, now))
    if old and new and old.premises == new.premises:
        return then.stops != now.stops or old.assignments != new.assignments
    by_hand_then, by_hand_now = (
        {(stop.x, stop.y) for stop in district.stops if stop.is_set_by_hand}
        for district in (then, now)
    )
    return by_hand_then != by_hand_now
