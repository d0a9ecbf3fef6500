"""Commands that change a district's streets. Any plan is timed again on them."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from solver.addresses.matches import AddressMatch
from solver.commands.command import Change, Command, Context
from solver.commands.following import with_closures, with_wide_change
from solver.model.district import Closure, Streets
from solver.model.errors import InputError
from solver.model.scenario import Scenario
from solver.model.wording import counted
from solver.students.locating import with_address_matches


@dataclass(frozen=True)
class UseStreets(Command):
    """Plan on this street map. Whatever was closed stays closed."""

    streets: Streets
    found: Mapping[str, AddressMatch] = field(default_factory=dict)
    """The roster's addresses that were found on this map."""

    def apply(self, before: Scenario, context: Context) -> Change:
        """Give the district this street map, and retime any plan on it."""
        district = with_address_matches(before.district, self.found).with_streets(self.streets)
        after = with_wide_change(before, district, context)
        return Change(after, f"Use the street map {self.streets.name}")


@dataclass(frozen=True)
class DropStreets(Command):
    """Remove the street map, and estimate driving times and walks from straight lines."""

    always_asks = True

    def apply(self, before: Scenario, context: Context) -> Change:
        """Remove the street map, and work out the plan's times from straight-line distances.

        It cautions the planner that the times are now estimates, which ignore any street closures.
        """
        context.cautions.append(
            "Without a street map, driving times and walks are estimated from straight-line "
            "distances, and no walk is known to be safe."
        )
        if closures := before.district.closures:
            context.cautions.append(
                f"The estimates ignore your {counted(len(closures), 'street closure')}. Closures "
                "are remembered, and apply again when you add a street map."
            )
        after = with_wide_change(before, before.district.with_streets(None), context)
        return Change(after, "Plan without streets")


@dataclass(frozen=True)
class CloseStreet(Command):
    """Close a street or an area to buses."""

    closure: Closure

    def apply(self, before: Scenario, context: Context) -> Change:
        """Close a street or an area to buses, and retime the plan. It needs a street map."""
        if before.district.streets is None:
            raise InputError("This district has no street map. Add one before closing a street.")
        closures = tuple(dict.fromkeys([*before.district.closures, self.closure]))
        after = with_closures(before, closures, context)
        return Change(after, f"Close {self.closure.name}")


@dataclass(frozen=True)
class OpenStreet(Command):
    """Reopen a street or an area that was closed to buses."""

    closure: Closure

    def apply(self, before: Scenario, context: Context) -> Change:
        """Reopen a street or an area that was closed to buses, and retime the plan."""
        others = tuple(closure for closure in before.district.closures if closure != self.closure)
        after = with_closures(before, others, context)
        return Change(after, f"Reopen {self.closure.name}")
