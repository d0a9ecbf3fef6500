"""The commands that answer an item of the safety review."""

from dataclasses import dataclass, replace

from solver.commands.command import Change, Command, Context, PointNeededError
from solver.commands.lookup import plan_of
from solver.commands.road_notes import AddRoadNote, clicked_note, require_streets
from solver.evaluation.safety_review import safety_review
from solver.model.errors import InputError
from solver.model.keys import Key
from solver.model.places import Point
from solver.model.road_notes import NoteKind
from solver.model.safety import Acceptance, SafetyItem
from solver.model.scenario import Scenario
from solver.model.wording import counted

PROMPTS: dict[NoteKind, str] = {
    "sidewalk": "Click a block that has sidewalks on both sides.",
    "crossing guard": "Click where the crossing guard stands.",
}


@dataclass(frozen=True)
class AcceptRisk(Command):
    """Accept the risks at one place on the safety review, or take that back."""

    item: Key
    accepted: bool = True

    def apply(self, before: Scenario, context: Context) -> Change:
        """Record the planner's answer with the district. The plan does not change."""
        item = _item_with_key(self.item, before, context)
        title = f"{'Accept' if self.accepted else 'Reopen'} the safety item at {item.place}"
        old = before.district.accepted_risks
        if self.accepted:
            acceptances = (*old, *_missing_acceptances(item))
        else:
            acceptances = tuple(entry for entry in old if entry not in item.acceptances)
        district = replace(before.district, accepted_risks=acceptances)
        return Change(replace(before, district=district), title, is_by_hand=False)


@dataclass(frozen=True)
class AcceptTurningCircles(Command):
    """Accept these items of the safety review, if a turn in a mapped circle is their only risk."""

    items: tuple[Key, ...]

    def apply(self, before: Scenario, context: Context) -> Change:
        """Record the planner's answers with the district. The plan does not change."""
        review = _review_of(before, context)
        circles = [item for item in review if item.key in self.items and item.is_open_circle]
        new = (acceptance for item in circles for acceptance in _missing_acceptances(item))
        district = replace(before.district, accepted_risks=(*before.district.accepted_risks, *new))
        title = f"Accept {counted(len(circles), 'turning circle')}"
        return Change(replace(before, district=district), title, is_by_hand=False)


@dataclass(frozen=True)
class NoteRoadAt(Command):
    """Fix an item by noting something about the road at a point, such as a crossing guard."""

    kind: NoteKind
    point: Point | None = None

    def apply(self, before: Scenario, context: Context) -> Change:
        """Add the road note. Raises `PointNeededError` if the planner has yet to click the map."""
        require_streets(before.district)
        if self.point is None:
            raise PointNeededError(PROMPTS.get(self.kind, "Click the road."))
        note = clicked_note(before.district, self.kind, self.point)
        if self.kind == "no turnaround":
            note = note._replace(shape="point", points=(self.point,))
        return AddRoadNote(note).apply(before, context)


def _missing_acceptances(item: SafetyItem) -> list[Acceptance]:
    """Make an acceptance for each kind of risk that is still open at a place."""
    return [
        Acceptance(kind, item.point)
        for kind in item.kinds
        if not any(acceptance.covers(kind) for acceptance in item.acceptances)
    ]


def _review_of(scenario: Scenario, context: Context) -> list[SafetyItem]:
    """Return the items of the safety review, or raise `InputError` if there is no plan."""
    plan_of(scenario)
    return safety_review(scenario, context.find_travel(scenario.district, scenario.rules))


def _item_with_key(key: Key, scenario: Scenario, context: Context) -> SafetyItem:
    """Return the item of the safety review with this key, or raise `InputError`."""
    for item in _review_of(scenario, context):
        if item.key == key:
            return item
    raise InputError("That item is no longer on the safety review.")
