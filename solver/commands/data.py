"""Commands that change a scenario as a whole: its files, its settings and its plan."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from solver.commands.command import Change, Command, Context
from solver.commands.following import with_wide_change
from solver.model.district import District
from solver.model.errors import InputError
from solver.model.scenario import Scenario
from solver.model.swapping import can_swap_coordinates, with_coordinates_swapped
from solver.model.wording import listed
from solver.scenarios.carry_over import without_plan
from solver.scenarios.fields import setting_value_text
from solver.scenarios.keying import district_with_keys
from solver.scenarios.new_data import district_as_filed, with_new_data
from solver.scenarios.today.new_rules import today_under
from solver.scenarios.week_bells import have_same_bells
from solver.students.changes import changed_journeys, with_changes_since
from solver.students.locating import locate_on_streets
from solver.students.lost_needs import lost_need_warnings
from solver.travel import why_times_differ

LOAD_TITLE = "Load new data"


@dataclass(frozen=True)
class LoadData(Command):
    """Load new files in place of the district's old ones, keeping the planner's edits.

    Everyone who can keeps their stop and bus. New stops wait for an update or a solve.
    """

    loaded: District
    always_asks = True

    def apply(self, before: Scenario, context: Context) -> Change:
        """Merge newly loaded files into the district's data, and adapt the plan if possible."""
        given = before.district_as_given
        loaded = _with_fresh_stop_keys(self.loaded, given, context)
        district = with_new_data(given, loaded, context.ask)
        district = locate_on_streets(district, district.streets)
        if district.as_loaded is None:  # Nothing was merged, so it is just as the files have it.
            district = replace(district, as_loaded=district_as_filed(district))
        context.cautions += lost_need_warnings(district, given)
        start = before
        if _data_form(district) != _data_form(given) and before.has_plan:
            context.cautions.append(
                "The current plan will be removed, because the new files use another kind of "
                "coordinates, or switch between a student roster and a list of stops."
            )
            start = without_plan(before)
        # A bell shift that the search chose stays, unless the files give the school new bells.
        shifts = {
            school: minutes
            for school, minutes in start.bell_shifts.items()
            if school in district.school_places
            and have_same_bells(
                district.school(school), given.school(school), with_special_days=False
            )
        }
        if shifts:
            groups = start.district.formed_groups
            district = replace(district.with_bells_moved(shifts), formed_groups=groups)
        after = with_wide_change(
            replace(start, bell_shifts=shifts), district, context, serves_new_stops=False
        )
        changes = changed_journeys(after, before) if after.has_plan else {}
        district = with_changes_since(after.district, before.district, changes)
        return Change(replace(after, district=district), LOAD_TITLE)


@dataclass(frozen=True)
class SwapCoordinates(Command):
    """Read the files' latitude as longitude, and the other way around."""

    def apply(self, before: Scenario, _context: Context) -> Change:
        """Swap latitude and longitude for every place, in a scenario that has no plan or roster."""
        if before.has_plan or not can_swap_coordinates(before.district):
            raise InputError(
                "Latitude and longitude can be swapped only in a list of stops that is not "
                "solved yet, and only if the swapped values are valid coordinates."
            )
        district = replace(
            with_coordinates_swapped(before.district),
            as_loaded=with_coordinates_swapped(district_as_filed(before.district)),
        )
        stops = tuple(stop.key for stop in district.stops)
        return Change(
            replace(before, district=district), "Swap latitude and longitude", stops=stops
        )


@dataclass(frozen=True)
class SetSettings(Command):
    """Set rules and search settings for the next solve. A plan keeps those it was made with."""

    rules: Mapping[str, Any] = field(default_factory=dict)
    search: Mapping[str, Any] = field(default_factory=dict)
    title: str = ""
    """What the history calls this change. By default it lists the new values."""

    def apply(self, before: Scenario, _context: Context) -> Change:
        """Set the rules and search settings for the next solve.

        If there is a plan, it keeps those that it was made with, and the new ones are stored apart.
        """
        old_rules, old_search = before.next_settings
        rules, search = old_rules.replace(**self.rules), old_search.replace(**self.search)
        if before.has_plan:
            after = replace(
                before,
                next_rules=None if rules == before.rules else rules,
                next_search=None if search == before.search else search,
            )
        else:
            after = replace(before, rules=rules, search=search)
        changes = [
            f"{setting.label} to {setting_value_text(setting, getattr(new, name))}"
            for old, new in ((old_rules, rules), (old_search, search))
            for name, setting in new.describe().items()
            if getattr(old, name) != getattr(new, name)
        ]
        return Change(after, self.title or f"Set {listed(changes, 3)}")


@dataclass(frozen=True)
class CheckToday(Command):
    """Time and check today's routes under the rules for the next solve, and change no run."""

    def apply(self, before: Scenario, context: Context) -> Change:
        if not before.is_imported:
            raise InputError("Only today's routes can be checked under new rules. Press Solve.")
        rules = before.next_settings[0].replace(period=before.rules.period)
        if reason := why_times_differ(before):
            raise InputError(reason)
        after = today_under(before, rules, context.find_travel(before.district, rules))
        return Change(after, "Check today's routes under new rules", is_by_hand=False)


@dataclass(frozen=True)
class UsePlan(Command):
    """Adopt the result of a solve or an update that began from this same version."""

    result: Scenario

    def apply(self, before: Scenario, _context: Context) -> Change:
        """Replace the scenario with the result of a solve or an update, keeping its name."""
        return Change(replace(self.result, name=before.name), "Solve", is_by_hand=False)


def _data_form(district: District) -> tuple[bool, bool]:
    """Return whether a district uses latitude and longitude, and whether it has no roster.

    If loading new files changes either answer, the current plan cannot be kept.
    """
    return district.geographic, district.roster is None


def _with_fresh_stop_keys(loaded: District, current: District, context: Context) -> District:
    """Give permanent keys to the schools and stops of a district `loaded` from new files.

    A school takes the key of the same school in `current`. Every stop gets a new key for now: the
    merge that follows gives known stops their old keys back.
    """
    return district_with_keys(loaded, replace(current, stops=()), context.keys)
