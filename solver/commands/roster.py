"""Commands that change how a roster's homes are found and its stops are placed."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from solver.addresses.files import suggest_address_files
from solver.addresses.matches import AddressMatch
from solver.commands.command import Change, Command, Context
from solver.commands.following import with_district, with_wide_change
from solver.commands.lookup import roster_of
from solver.io.long_tables import open_long_tables
from solver.io.reading.choices import Choices
from solver.io.reading.report import ReadingReport
from solver.io.tables import Source
from solver.model.district import Closure
from solver.model.errors import InputError
from solver.model.roster import Roster
from solver.model.scenario import Scenario
from solver.students.additions import with_addresses, with_approved_stops, with_hazards
from solver.students.approved_stops import suggest_approved_stops
from solver.students.locating import with_address_matches


@dataclass(frozen=True)
class LoadAddresses(Command):
    """Locate students' homes with files of address points or address ranges."""

    sources: tuple[Source, ...]
    choices: Choices = field(default_factory=Choices)

    def apply(self, before: Scenario, context: Context) -> Change:
        """Find students' homes on the map, using files that give the locations of addresses.

        The stops and the plan are adjusted to suit.
        """
        files = suggest_address_files(open_long_tables(self.sources), self.choices)
        district, report = with_addresses(before.district, files)
        doubts = [remark.sentence for remark in report.remarks_under("doubt")]
        if doubts and district.roster == before.district.roster:  # No change would show them.
            raise InputError(*doubts)
        _pass_on(report, context)
        after = with_wide_change(before, district, context)
        return Change(after, f"Locate homes with {self.sources[0].name}")


@dataclass(frozen=True)
class LocateHomes(Command):
    """Apply what the Census geocoder has found for the addresses that are not located."""

    found: Mapping[str, AddressMatch]

    def apply(self, before: Scenario, context: Context) -> Change:
        """Put homes where the Census geocoder found them, and adjust the stops and plan."""
        after = with_wide_change(before, with_address_matches(before.district, self.found), context)
        return Change(after, "Locate homes with the Census Bureau's address lookup")


@dataclass(frozen=True)
class LoadApprovedStops(Command):
    """Allow stops only at the places that these files list, from the next solve or update on."""

    sources: tuple[Source, ...]
    choices: Choices = field(default_factory=Choices)

    def apply(self, before: Scenario, context: Context) -> Change:
        """Load the list of the only places where stops may go, for the next solve or update."""
        tables, geographic = open_long_tables(self.sources), before.district.geographic
        files = suggest_approved_stops(tables, self.choices, geographic=geographic)
        district, report = with_approved_stops(before.district, files)
        _pass_on(report, context)
        roster = replace(roster_of(before.district), approved=roster_of(district).approved)
        after = _with_stop_options(before, roster, context)
        return Change(after, f"Load the approved stops in {self.sources[0].name}")


@dataclass(frozen=True)
class RemoveApprovedStops(Command):
    """Drop the list of approved stops, so that the next solve is not limited to it."""

    def apply(self, before: Scenario, context: Context) -> Change:
        """Drop the list of the only places where stops may go, to free the next solve from it."""
        roster = replace(roster_of(before.district), approved=())
        after = _with_stop_options(before, roster, context)
        return Change(after, "Remove the list of approved stops")


@dataclass(frozen=True)
class SetStopPlacing(Command):
    """Choose whether students walk to stops or have home stops, from the next solve on."""

    places_stops: bool

    def apply(self, before: Scenario, context: Context) -> Change:
        """Set whether the next solve has students walk to stops, or puts a stop at every home."""
        roster = replace(
            roster_of(before.district), places_stops=self.places_stops, places_only_on_streets=False
        )
        if self.places_stops and before.district.geographic and not before.district.streets:
            context.cautions.append(
                "This district has no street map, so no walk is known to be safe. A walk may cross "
                "a highway or water. Add streets, or check each walk yourself."
            )
        title = "Have students walk to stops" if self.places_stops else "Put a stop at every home"
        return Change(_with_stop_options(before, roster, context), title)


@dataclass(frozen=True)
class LoadHazards(Command):
    """Load files of lines and areas that no walk may touch."""

    sources: tuple[Source, ...]

    def apply(self, before: Scenario, context: Context) -> Change:
        """Load lines and areas that no student may walk across, and adjust the stops and plan."""
        after = with_wide_change(before, with_hazards(before.district, self.sources), context)
        return Change(after, f"Load the places unsafe to walk in {self.sources[0].name}")


@dataclass(frozen=True)
class AddHazard(Command):
    """Add a line or an area that no walk may touch. Whoever had to cross it gets another stop."""

    hazard: Closure

    def apply(self, before: Scenario, context: Context) -> Change:
        """Add a line or area that students must not walk across, and adjust the stops and plan."""
        hazards = tuple(dict.fromkeys([*roster_of(before.district).hazards, self.hazard]))
        return Change(
            _with_hazards(before, hazards, context), f"Mark {self.hazard.name} unsafe to walk"
        )


@dataclass(frozen=True)
class RemoveHazard(Command):
    """Let students walk across a line or an area again."""

    hazard: Closure

    def apply(self, before: Scenario, context: Context) -> Change:
        """Let students walk across a line or an area that was marked as a hazard."""
        hazards = roster_of(before.district).hazards
        others = tuple(hazard for hazard in hazards if hazard != self.hazard)
        title = f"Stop marking {self.hazard.name} unsafe to walk"
        return Change(_with_hazards(before, others, context), title)


def _pass_on(report: ReadingReport, context: Context) -> None:
    """Show with the change how a file was read. A warning must be seen before it is saved."""
    for remark in report.remarks:
        if not remark.question:
            sentences = context.cautions if remark.is_warning else context.notes
            sentences.append(remark.sentence)


def _with_hazards(before: Scenario, hazards: tuple[Closure, ...], context: Context) -> Scenario:
    """Return the scenario with exactly these hazards: lines and areas that no walk may cross.

    Students whose walks they block get other stops.
    """
    roster = replace(roster_of(before.district), hazards=hazards)
    return with_wide_change(before, replace(before.district, roster=roster), context)


def _with_stop_options(before: Scenario, roster: Roster, context: Context) -> Scenario:
    """Return the scenario with a roster whose options for placing stops have changed.

    The stops stay for now. They were placed for other options, so the plan shows as out of date.
    """
    return with_district(before, replace(before.district, roster=roster), context)
