"""Commands that change what only drivers' sheets show. They leave the plan as it is."""

from dataclasses import dataclass, replace

from solver.commands.command import Change, Command, Context
from solver.commands.lookup import bus_with_key, stop_with_key
from solver.model.errors import InputError
from solver.model.keys import Key
from solver.model.scenario import Scenario
from solver.model.sheet_details import MOST_LETTERS, Entry


@dataclass(frozen=True)
class SetCrew(Command):
    """Name a bus's driver and its aide. The names stay with the bus's number."""

    bus: Key
    driver: str | None = None
    aide: str | None = None
    """An empty name removes it, and None leaves it as it is."""

    def apply(self, before: Scenario, _context: Context) -> Change:
        """Record the names with the district."""
        number = bus_with_key(self.bus, before).id
        names: dict[Entry, str] = {}
        if self.driver is not None:
            names["driver", number] = self.driver
        if self.aide is not None:
            names["aide", number] = self.aide
        return Change(_with_texts(before, names), f"Change the driver or aide of bus {number}")


@dataclass(frozen=True)
class SetStopNote(Command):
    """Write the note that drivers see at a stop, for every school that uses it."""

    stop: Key
    note: str

    def apply(self, before: Scenario, _context: Context) -> Change:
        """Record the note with the district. An empty one removes it."""
        stop = stop_with_key(self.stop, before.district)
        after = _with_texts(before, {("note", (stop.x, stop.y)): self.note})
        return Change(after, f"Change the note at {stop.name}", stops=(stop.key,))


def _with_texts(scenario: Scenario, texts: dict[Entry, str]) -> Scenario:
    """Return the scenario with these names or notes, or raise `InputError` if one is too long."""
    for (topic, _), text in texts.items():
        if len(text) > MOST_LETTERS[topic]:
            what = "note" if topic == "note" else f"{topic}'s name"
            raise InputError(
                f"The {what} has {len(text):,} characters. Shorten it to {MOST_LETTERS[topic]} or "
                "fewer, so that it fits on the driver's sheet."
            )
    details = scenario.district.sheet_details.updated(texts)
    return replace(scenario, district=replace(scenario.district, sheet_details=details))
