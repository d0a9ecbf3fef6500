"""Say whether a page shows the plan in service, another date's plan, the draft or a what-if."""

from datetime import date
from typing import Literal, TypedDict

from dashboard.access import Right
from dashboard.service import Draft, InService, Service
from dashboard.state.dates import TODAY, date_text
from dashboard.state.lookup import Lookup
from dashboard.state.outdated import EFFORT_SETTINGS
from dashboard.storage.entries import ScenarioEntry
from solver.model.scenario import Scenario
from solver.model.wording import counted, listed
from solver.scenarios.fields import setting_value_text

Kind = Literal["in-service", "lookup", "cover", "draft", "what-if"]
Action = Literal["today", "cover", "regular", "draft", "issue", "issues", "lookup", "schools"]


class ServiceBar(TypedDict):
    """The contents of the bar above every page, which `assets/service.js` draws."""

    kind: Kind
    label: str
    text: str
    alert: str
    """A sentence about any bus that is out, or empty."""
    actions: list[Action]
    """The controls to offer."""
    draft: int | None
    """The id of the draft's scenario, or None if nothing has been issued."""
    changes: int
    """How many changes in the draft have not been issued."""
    other_settings: list[str]
    """Beside an issued plan, each setting that the draft has otherwise, with both values."""


def bar_for_date(service: Service, lookup: Lookup) -> ServiceBar:
    """Describe the plan in service today, or on a date that was looked up."""
    district_id = lookup.draft.district
    draft = service.draft(district_id)
    since = date_text(lookup.running.since)
    actions: list[Action] = []
    if lookup.running.cover:
        actions.append("regular" if lookup.cover else "cover")
    if lookup.value != TODAY and service.on(district_id):
        actions.append("today")
    actions += ["draft", "lookup", "issues"]
    if lookup.value == TODAY:
        actions.append("schools")

    kind: Kind
    if lookup.cover:
        kind, label = "cover", f"Cover for {date_text(lookup.day)}"
        text = "Read only. The plan in service has not changed."
    elif lookup.value == TODAY:
        kind, label = "in-service", "In service today"
        text = f"Since {since}. {_next_issue_sentence(service, district_id)}"
        if service.workspace.person.may(Right.EDIT):
            text += "Edits go into the draft."
    else:
        kind, label = "lookup", f"Plan for {date_text(lookup.day)}"
        has_begun = lookup.running.since <= service.today()
        text = f"Read only. It {'took' if has_begun else 'takes'} effect on {since}."
    bar = _bar(kind, label, text, _cover_sentence(lookup.running), actions, draft)
    newest = service.workspace.scenarios.load(lookup.draft.id)
    bar["other_settings"] = _other_settings(service.load(lookup.running), newest)
    return bar


def _other_settings(issued: Scenario, draft: Scenario) -> list[str]:
    """Describe each setting in the draft's form that the issued plan was not made with."""
    texts = []
    for own, other in zip((issued.rules, issued.search), draft.next_settings, strict=True):
        for name, setting in own.describe().items():
            values = getattr(own, name), getattr(other, name)
            if values[0] != values[1] and name not in EFFORT_SETTINGS:
                here, there = (setting_value_text(setting, value) for value in values)
                texts.append(f"{setting.label}: {here} in this plan, {there} in the draft")
    return texts


def bar_for_scenario(service: Service, entry: ScenarioEntry, *, is_final: bool) -> ServiceBar:
    """Describe the draft or a what-if. `is_final` is false for an earlier stage of its solve."""
    draft, running = service.draft(entry.district), service.on(entry.district)
    can_issue = is_final and entry.buses is not None and service.workspace.person.may(Right.EDIT)
    actions: list[Action] = ["today"] if running else []
    kind: Kind
    if draft and draft.entry.id == entry.id and is_final:
        kind, label, text = "draft", "Draft", _draft_sentence(draft, service.today())
        can_issue = can_issue and bool(draft.changes)
    else:
        kind, label = "what-if", "What-if"
        text = "Nothing here changes the plan in service." if running else "No plan is in service. "
        if not running:
            text += _next_issue_sentence(service, entry.district)
        if draft:
            actions.append("draft")
    if draft:
        actions += ["lookup", "issues"]
    if can_issue:
        actions.append("issue")
    return _bar(kind, label, text, "", actions, draft)


def _bar(
    kind: Kind, label: str, text: str, alert: str, actions: list[Action], draft: Draft | None
) -> ServiceBar:
    return ServiceBar(
        kind=kind,
        label=label,
        text=text.strip(),
        alert=alert,
        actions=actions,
        draft=draft.entry.id if draft else None,
        changes=len(draft.changes) if draft else 0,
        other_settings=[],
    )


def _draft_sentence(draft: Draft, today: date) -> str:
    if draft.changes:
        return f"{counted(len(draft.changes), 'change')} not yet issued."
    verb = "took" if draft.issue.starts <= today else "takes"
    return f"No changes since the issue that {verb} effect on {date_text(draft.issue.starts)}."


def _next_issue_sentence(service: Service, district_id: int) -> str:
    """Say when the next issue starts, with a space after it, or return "" if none is waiting."""
    starts = (issue.starts for issue in service.issues(district_id))
    next_start = next((day for day in starts if day > service.today()), None)
    return f"The next issue starts on {date_text(next_start)}. " if next_start else ""


def _cover_sentence(running: InService) -> str:
    """Name the buses that are out on a date, or return "" if none is."""
    cover = running.cover or running.outdated_cover
    if cover is None:
        return ""
    numbers = listed(cover.buses)
    sentence = f"Bus {numbers} is out." if len(cover.buses) == 1 else f"Buses {numbers} are out."
    if running.cover:
        return sentence
    return f"{sentence} The cover was made for an earlier plan, so make it again."
