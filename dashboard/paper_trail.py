"""Find the papers that people may hold when each step of an issue begins."""

from collections.abc import Sequence
from datetime import date
from typing import NamedTuple

from dashboard.storage import Workspace
from dashboard.storage.issues import Issue, Step
from solver.model.keys import key_from
from solver.model.service import ToldTimes
from solver.service.told_times import HeldPapers, notices_for


class Printing(NamedTuple):
    """The papers of one step of an issue."""

    issue: Issue
    step: Step

    @property
    def name(self) -> tuple[int, date]:
        return self.issue.id, self.step.starts


class PaperTrail:
    """A district's issues as they are now, with the papers that each step follows."""

    def __init__(self, workspace: Workspace, district_id: int) -> None:
        self._workspace, self._district_id = workspace, district_id
        self._issues = workspace.issues.of_district(district_id)

    def before(self, printing: Printing) -> list[Printing | None]:
        """List the papers that these are compared with. None stands for no papers yet."""
        issue, step = printing
        if position := issue.steps.index(step):
            return [Printing(issue, issue.steps[position - 1])]
        return self.before_issue(issue.starts, issue.made, issue.replaces)

    def before_issue(self, starts: date, made: date, replaces: int | None) -> list[Printing | None]:
        """List the papers that people may hold when an issue starts.

        Those are of the plan on the road until then. If the issue `replaces` one that never began,
        the papers of that one may have gone out too.
        """
        replaced = []
        while replaces:
            issue = self._workspace.issues.get(replaces)
            replaced.append(Printing(issue, issue.steps[0]))
            replaces = issue.replaces
        if replaced and starts <= made:
            return [replaced[0]]
        last = next((issue for issue in self._issues[::-1] if issue.starts < starts), None)
        if last is None:
            return [None, *replaced]
        step = [step for step in last.steps if step.starts < starts][-1]
        return [Printing(last, step), *replaced]

    def load(self, printings: Sequence[Printing | None]) -> list[HeldPapers | None]:
        """Load these steps' plans, each with the times on the notices that are older than it."""
        trail = self._trail([printing for printing in printings if printing])
        fingerprints: dict[tuple[int, date], str] = {}
        for printing, earlier in trail:
            sources = [each and fingerprints[each.name] for each in earlier]
            fingerprints[printing.name] = key_from(printing.name, printing.step.version, sources)
        found: dict[tuple[int, date], ToldTimes] = {}

        def held(printing: Printing | None) -> HeldPapers | None:
            if printing is None:
                return None
            plan = self._workspace.versions.load(printing.step.version)
            return HeldPapers(plan, found[printing.name])

        # Go back as far as the times are unknown, and work forward from there.
        needed = {printing.name for printing in printings if printing}
        for printing, earlier in reversed(trail):
            if printing.name in needed:
                told = self._workspace.told.get(fingerprints[printing.name])
                if told is None:
                    needed |= {each.name for each in earlier if each}
                else:
                    found[printing.name] = told
        for printing, earlier in trail:
            if printing.name in needed and printing.name not in found:
                plan = self._workspace.versions.load(printing.step.version)
                found[printing.name] = told = notices_for(plan, [*map(held, earlier)]).told
                self._workspace.told.put(self._district_id, fingerprints[printing.name], told)
        return [*map(held, printings)]

    def _trail(self, printings: list[Printing]) -> list[tuple[Printing, list[Printing | None]]]:
        """List these papers and all that led to them, oldest first, each with those just before."""
        trail = {}
        while printings:
            printing = printings.pop()
            if printing.name not in trail:
                earlier = self.before(printing)
                trail[printing.name] = printing, earlier
                printings += filter(None, earlier)
        return sorted(trail.values(), key=lambda pair: (pair[0].step.starts, pair[0].issue.id))
