"""Join the findings of a week's kinds of day, so that each is reported once, with its days."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import replace

from solver.model.days import Day, joined_days
from solver.model.findings import Finding


def across_days(findings_by_day: Mapping[Day, Iterable[Finding]]) -> list[Finding]:
    """List each day's findings once. One that does not hold on every day says on which it does.

    `findings_by_day` must have every kind of day, even one with no findings.
    """
    if len(findings_by_day) == 1:
        return [finding for findings in findings_by_day.values() for finding in findings]
    days_by_finding = defaultdict[tuple[Finding, int], list[Day]](list)
    for day, findings in findings_by_day.items():
        repeats = Counter[Finding]()
        for finding in map(without_day, findings):
            days_by_finding[finding, repeats[finding]].append(day)
            repeats[finding] += 1
    joined = []
    for (finding, _), days in days_by_finding.items():
        if len(days) == len(findings_by_day):
            joined.append(finding)
        else:
            joined += (on_day(finding, day) for day in joined_days(days))
    return joined


def on_day(finding: Finding, day: Day) -> Finding:
    """Return a finding that says that it holds only on this day."""
    return replace(
        finding,
        text=finding.text + _day_note(day),
        template=finding.template and finding.template + _day_note(day),
        subject=replace(finding.subject, day=day),
    )


def without_day(finding: Finding) -> Finding:
    """Undo `on_day`, to give the finding as it was made for one day."""
    if not (day := finding.subject.day):
        return finding
    return replace(
        finding,
        text=finding.text.removesuffix(_day_note(day)),
        template=finding.template.removesuffix(_day_note(day)),
        subject=replace(finding.subject, day=None),
    )


def _day_note(day: Day) -> str:
    return (
        f' This applies on the special day "{day.title}".'
        if day.special
        else (f" This applies on {day.title}.")
    )
