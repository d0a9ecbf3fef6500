"""Carry out a command. A preview and a save both come through here, so they cannot disagree."""

from dataclasses import dataclass, replace
from functools import cached_property

from solver.commands.command import Change, Command, Context, FindTravel
from solver.commands.effect import Effect, effect_between
from solver.model.questions import Question
from solver.model.scenario import Scenario
from solver.scenarios.keying import with_keys
from solver.scenarios.new_data import file_layer


@dataclass(frozen=True)
class Outcome:
    """The version that a command gives, and all that the planner should know about it."""

    before: Scenario
    change: Change
    questions: tuple[Question, ...]
    remarks: tuple[str, ...]
    """The command's cautions and notes."""
    is_doubtful: bool
    find_travel: FindTravel

    @property
    def after(self) -> Scenario:
        return self.change.scenario

    @cached_property
    def effect(self) -> Effect:
        students, stops = self.change.students, self.change.stops
        return effect_between(self.before, self.after, self.find_travel, students, stops)

    @cached_property
    def changes_anything(self) -> bool:
        return self.after != self.before

    @property
    def needs_a_look(self) -> bool:
        """Whether the planner must see this before it is saved."""
        return self.is_doubtful or self.effect.is_surprising

    def is_same_as(self, other: "Outcome") -> bool:
        asks_the_same = (self.questions, self.remarks) == (other.questions, other.remarks)
        return asks_the_same and self.effect.is_same_as(other.effect)


def apply_command(command: Command, before: Scenario, context: Context) -> Outcome:
    change = command.apply(before, context)
    after = _with_file_layer(change.scenario, before) if change.is_by_hand else change.scenario
    return Outcome(
        before,
        change._replace(scenario=with_keys(after, before, context.keys)),
        tuple(context.questions),
        (*context.cautions, *context.notes),
        is_doubtful=bool(context.questions or context.cautions) or command.always_asks,
        find_travel=context.find_travel,
    )


def _with_file_layer(after: Scenario, before: Scenario) -> Scenario:
    """Remember what the files said, the first time that the planner changes any of it."""
    is_unchanged = after.district == before.district and after.bell_shifts == before.bell_shifts
    if after.district.as_loaded or is_unchanged:
        return after
    layer = file_layer(before.district_as_given)
    return replace(after, district=replace(after.district, as_loaded=layer))
