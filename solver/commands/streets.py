"""Commands that change a district's streets. Any plan is timed again on them."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from solver.addresses.geocoder import Found
from solver.commands.command import Change, Command, Context
from solver.commands.following import with_closures, with_wide_change
from solver.model.district import Closure, Streets
from solver.model.errors import InputError
from solver.model.scenario import Scenario
from solver.model.wording import counted
from solver.students.locating import located_at


@dataclass(frozen=True)
class UseStreets(Command):
    """Drive on these streets. Whatever was closed stays closed."""

    streets: Streets
    found: Mapping[str, Found] = field(default_factory=dict)
    """Where the map has the roster's addresses."""

    def apply(self, before: Scenario, context: Context) -> Change:
        district = located_at(before.district, self.found).with_streets(self.streets)
        after = with_wide_change(before, district, context)
        return Change(after, f"Use the streets of {self.streets.name}")


@dataclass(frozen=True)
class DropStreets(Command):
    always_asks = True

    def apply(self, before: Scenario, context: Context) -> Change:
        context.cautions.append("Times and walks become estimates from straight lines.")
        if closures := before.district.closures:
            context.cautions.append(
                f"An estimate cannot avoid the {counted(len(closures), 'closure')}. What you "
                "closed is remembered, and is closed again when you add streets."
            )
        after = with_wide_change(before, before.district.with_streets(None), context)
        return Change(after, "Plan without streets")


@dataclass(frozen=True)
class CloseStreet(Command):
    closure: Closure

    def apply(self, before: Scenario, context: Context) -> Change:
        if before.district.streets is None:
            raise InputError("This district has no streets to close.")
        closures = tuple(dict.fromkeys([*before.district.closures, self.closure]))
        after = with_closures(before, closures, context)
        return Change(after, f"Close {self.closure.name}")


@dataclass(frozen=True)
class OpenStreet(Command):
    closure: Closure

    def apply(self, before: Scenario, context: Context) -> Change:
        others = tuple(closure for closure in before.district.closures if closure != self.closure)
        after = with_closures(before, others, context)
        return Change(after, f"Open {self.closure.name}")
