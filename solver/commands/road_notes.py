"""Commands that correct the street map. Walks, stops and the plan follow each correction."""

from dataclasses import dataclass, replace
from typing import Literal

from solver.commands.command import Change, Command, Context
from solver.commands.following import with_wide_change
from solver.io.tables import Source
from solver.model.district import District
from solver.model.errors import InputError
from solver.model.places import Point
from solver.model.road_notes import LayerKind, NoteKind, RoadNote
from solver.model.scenario import Scenario


@dataclass(frozen=True)
class AddRoadNote(Command):
    """Say that a road has a sidewalk or none, has a crossing, or is of another class."""

    note: RoadNote

    def apply(self, before: Scenario, context: Context) -> Change:
        """Add the note in place of any that it contradicts. It needs a street map."""
        require_streets(before.district)
        others = [note for note in before.district.road_notes if not self.note.replaces(note)]
        after = _with_notes(before, (*others, self.note), context)
        return Change(after, f"Note {self.note.description}")


@dataclass(frozen=True)
class RemoveRoadNote(Command):
    """Take back one correction."""

    note: RoadNote

    def apply(self, before: Scenario, context: Context) -> Change:
        """Remove the note. Whoever's walk relied on it gets another stop."""
        others = tuple(note for note in before.district.road_notes if note != self.note)
        after = _with_notes(before, others, context)
        return Change(after, f"Remove the note of {self.note.description}")


@dataclass(frozen=True)
class LoadRoadLayer(Command):
    """Load the district's own GIS layer of sidewalks or of crossings."""

    kind: LayerKind
    sources: tuple[Source, ...]

    def apply(self, before: Scenario, context: Context) -> Change:
        """Add the layer's features as notes, and tell the planner of any that were left out."""
        from solver.io.road_layers import with_road_layer  # Its libraries are slow to import.

        district, remarks = with_road_layer(before.district, self.kind, self.sources)
        context.cautions += remarks
        after = _with_notes(before, district.road_notes, context)
        return Change(after, f"Load the {self.kind} in {self.sources[0].name}")


@dataclass(frozen=True)
class RemoveRoadLayer(Command):
    """Remove every note that came from one GIS file."""

    file: str

    def apply(self, before: Scenario, context: Context) -> Change:
        """Remove the file's notes. Whoever's walk relied on them gets another stop."""
        others = tuple(note for note in before.district.road_notes if note.file != self.file)
        return Change(_with_notes(before, others, context), f"Remove the notes from {self.file}")


def require_streets(district: District) -> None:
    """Raise `InputError` if the district has no street map to correct."""
    if district.streets is None:
        raise InputError("This district has no street map. Add one before correcting a road.")


def clicked_note(
    district: District, kind: NoteKind, point: Point, sides: Literal["both", "clicked"] = "both"
) -> RoadNote:
    """Make a note about the road that the planner clicked, or raise `InputError`."""
    # The libraries of these are slow to import.
    from solver.travel.streets.closures import Roads
    from solver.travel.streets.corrections import corrected_map
    from solver.travel.streets.note_drawing import note_at_click

    require_streets(district)
    note = note_at_click(Roads(corrected_map(district)), kind, point, sides)
    if note is None:
        raise InputError("There is no street where you clicked. Zoom in and try again.")
    return note


def _with_notes(before: Scenario, notes: tuple[RoadNote, ...], context: Context) -> Scenario:
    """Return the scenario with exactly these road notes, and its stops and plan adjusted."""
    if notes == before.district.road_notes:
        return before
    return with_wide_change(before, replace(before.district, road_notes=notes), context)
