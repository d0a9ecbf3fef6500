"""Put an issue in words: what the planner must accept, whom it affects, and the list of issues."""

from collections.abc import Sequence
from datetime import date
from itertools import zip_longest
from typing import Any

from dashboard.figures.activity import by
from dashboard.figures.effects import effect_lines
from dashboard.figures.lines import Line, line
from dashboard.service import Proposal
from dashboard.state.dates import date_text
from dashboard.storage.issues import Issue
from solver.evaluation.display import Display
from solver.model.findings import DRIFT
from solver.model.scenario import Scenario
from solver.model.service import Objection, ObjectionKind, Reprints
from solver.model.wording import counted, listed

OBJECTION_HEADINGS: dict[ObjectionKind, str] = {
    "left out": "Students with no ride",
    "broken rule": "Broken rules",
    "safety item": "Open safety items",
    "lost change": "Issued changes that this plan lacks",
}
MANY_ALIKE = 5
"""This many safety items of one kind can be checked together. Nothing else can."""


def objection_groups(objections: Sequence[Objection]) -> list[dict[str, Any]]:
    """Group what the planner must accept under headings, with students who have no ride first."""
    groups = []
    for kind, heading in OBJECTION_HEADINGS.items():
        members = [each for each in objections if each.kind == kind]
        large = _large_groups(members) if kind == "safety item" else {}
        if others := [each for each in members if _title(each) not in large]:
            groups.append(_group(heading, others))
        for title, alike in large.items():
            accept_all = f"I have read these {len(alike):,} items, and accept each one."
            groups.append(_group(f"{heading}: {title}", alike, accept_all))
    return groups


def _large_groups(items: Sequence[Objection]) -> dict[str, list[Objection]]:
    """Find the safety items of which there are many with one title, by that title."""
    by_title: dict[str, list[Objection]] = {}
    for item in items:
        by_title.setdefault(_title(item), []).append(item)
    return {title: alike for title, alike in by_title.items() if len(alike) >= MANY_ALIKE}


def _title(safety_item: Objection) -> str:
    return safety_item.text.partition(": ")[0]


def _group(heading: str, members: Sequence[Objection], accept_all: str = "") -> dict[str, Any]:
    items = [{"key": each.key, "text": each.text} for each in members]
    return {"heading": heading, "items": items, "accept_all": accept_all}


def proposal_lines(proposal: Proposal, display: Display) -> list[Line]:
    """Say whom an issue would affect, and which papers it would change."""
    if proposal.effect is None:
        lines = [line("fact", "No plan is in service before this one, so everyone needs papers.")]
    else:
        lines = [
            line("fact", _reprints_sentence(proposal.reprints)),
            *effect_lines(proposal.effect, display),
        ]
    return lines + _objection_fold("Accepted for an earlier issue", proposal.accepted_before)


def drift_lines(scenario: Scenario) -> list[Line]:
    """Advise on a new plan, if changes have added up. An update has tried one; edits have not."""
    texts = [finding.text for finding in scenario.findings if finding.kind == DRIFT]
    fresh = scenario.size_when_fresh
    if not texts and fresh and scenario.has_plan and scenario.plan.fleet > fresh.buses:
        texts.append(
            f"Changes have taken the plan from {fresh.buses:,} to {scenario.plan.fleet:,} buses. "
            "Press Solve to see, in a what-if, whether a new plan would need fewer."
        )
    return [line("caution", text) for text in texts]


def _reprints_sentence(reprints: Reprints) -> str:
    counts = [
        counted(count, *nouns)
        for count, *nouns in (
            (len(reprints.drivers), "driver", "drivers"),
            (len(reprints.schools), "school", "schools"),
            (reprints.families, "family", "families"),
        )
        if count
    ]
    return f"New papers are needed for {listed(counts)}." if counts else "No new paper is needed."


def _objection_fold(heading: str, objections: Sequence[Objection]) -> list[Line]:
    rows = [line("fact", objection.text) for objection in objections]
    return [line("fold", f"{heading}: {len(rows):,}", lines=rows)] if rows else []


def issue_rows(issues: Sequence[Issue], today: date) -> list[dict[str, Any]]:
    """Describe issues that are in date order, with the latest first."""
    rows = []
    for issue, following in zip_longest(issues, issues[1:]):
        ends = following.starts if following else date.max
        steps = [step.starts for step in issue.steps if step.starts < ends]
        rows.append(
            {
                "id": issue.id,
                "starts": date_text(issue.starts),
                "state": _state(issue, ends, today),
                "about": f"{issue.name}, issued on {date_text(issue.made)}{by(issue.author)}",
                "can_withdraw": issue.starts > today,
                "steps": [{"date": day.isoformat(), "text": date_text(day)} for day in steps],
                "lines": _objection_fold("Exceptions accepted", issue.accepted),
            }
        )
    return rows[::-1]


def _state(issue: Issue, ends: date, today: date) -> str:
    """Say where an issue stands today. It `ends` on the date when the next one starts."""
    if ends == issue.starts:
        return "Replaced"
    if issue.starts > today:
        return "Waiting"
    return "In service" if today < ends else "Ended"
