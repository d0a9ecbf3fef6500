"""The command that offers other ways to fit newcomers, after an update that disturbed others."""

from dataclasses import dataclass, replace

from solver.commands.command import Change, Command, Context
from solver.evaluation.changes import moved_stops
from solver.evaluation.held_times import promises_in, upset_by
from solver.model.errors import InputError
from solver.model.scenario import Scenario
from solver.model.wording import counted
from solver.scenarios.carry_over import carry_plan_over
from solver.scenarios.disturbance import others_disturbed
from solver.scenarios.edits import with_edited_plan
from solver.students.changes import changed_journeys, with_changes_since


@dataclass(frozen=True)
class ChooseOtherWays(Command):
    """Take back what an update did to other students, and ask where its newcomers should ride."""

    earlier: Scenario
    """The version that families hold, from before the update and the new files that led to it."""
    always_asks = True

    def apply(self, before: Scenario, context: Context) -> Change:
        """Keep each bus on which the update disturbed nobody, and fill the others as by hand."""
        earlier = self.earlier
        if not has_other_ways(earlier, before):
            raise InputError(
                "The update left no choice to make, so there are no other ways to show."
            )
        travel = context.find_travel(before.district, before.rules)
        chosen = carry_plan_over(earlier, before.district, travel, context, updated=before.plan)
        after = with_edited_plan(before, travel, chosen.plan)
        district = with_changes_since(
            after.district, earlier.district, changed_journeys(after, earlier)
        )
        if district.roster:
            others = counted(len(others_disturbed(earlier, after)), "other student")
            context.notes.append(
                f"With these choices, the stop, bus or time changes for {others}. With the update "
                f"as it is, that number is {len(others_disturbed(earlier, before)):,}."
            )
        context.notes.append("Below is how these choices differ from the update.")
        title = "Fit the new riders another way"
        return Change(replace(after, district=district), title, is_by_hand=False)


def has_other_ways(earlier: Scenario, updated: Scenario) -> bool:
    """Tell whether an update that kept the rules added a bus, or changed others' buses or times."""
    if not (earlier.has_plan and updated.has_plan) or earlier.rules != updated.rules:
        return False
    if updated.plan.fleet > earlier.plan.fleet:
        return True
    if updated.district.roster:
        return any(kind != "new stop" for kind in others_disturbed(earlier, updated).values())
    days = ((earlier.plan.only(plan.day), plan) for plan in updated.plan.each_day())
    return any(
        moved_stops(old, new) or upset_by(new.buses, promises_in(old)).riders for old, new in days
    )
