"""Say who issued, covered, exported and did other things to a district, and when."""

from collections.abc import Iterator
from typing import NamedTuple

from dashboard.storage import Workspace
from dashboard.storage.accounts import OWNER_TITLE
from dashboard.storage.events import Action
from solver.model.service import date_text
from solver.model.wording import listed

EVENT_TITLES: dict[Action, str] = {
    "rename district": "Rename the district",
    "change office": "Change the office's details",
    "mark baseline": "Make {} the baseline",
    "clear baseline": "Clear the baseline",
    "rename scenario": "Rename the scenario that is now {}",
    "delete scenario": "Delete {}",
    "restore scenario": "Restore {}",
    "erase student": "Erase a student from everything",
}


class Deed(NamedTuple):
    """One thing that someone did."""

    title: str
    author: str
    created: str
    """When, in UTC."""


def author_text(name: str | None) -> str:
    """Return what to call a stored author. An earlier release stored none, which gives no text."""
    return "" if name is None else name or OWNER_TITLE


def by(name: str | None) -> str:
    """Return " by Pat" to end a phrase with, or nothing if the author had no account."""
    return f" by {name}" if name else ""


def district_activity(workspace: Workspace, district_id: int) -> list[Deed]:
    """List a district's issues, covers and events, with the newest first."""
    events = [
        Deed(EVENT_TITLES[action].format(name or "a scenario"), author_text(author), created)
        for action, name, author, created in workspace.events.of_district(district_id)
    ]
    deeds = [*events, *_issuing(workspace, district_id), *_covering(workspace, district_id)]
    return sorted(deeds, key=lambda deed: deed.created)[::-1]


def student_exports(workspace: Workspace, district_id: int) -> list[Deed]:
    """List each time that a district's students left the server, with the newest first."""
    exports = reversed(workspace.exports.of_district(district_id))
    return [Deed(what, author_text(author), created) for what, author, created in exports]


def _issuing(workspace: Workspace, district_id: int) -> Iterator[Deed]:
    for issue in workspace.issues.ever_made(district_id):
        subject = f"{issue.name} from {date_text(issue.starts)}"
        yield Deed(f"Issue {subject}", author_text(issue.author), issue.created)
        if issue.withdrawn_at:
            title = f"Withdraw the issue of {subject}"
            yield Deed(title, author_text(issue.withdrawn_by), issue.withdrawn_at)


def _covering(workspace: Workspace, district_id: int) -> Iterator[Deed]:
    for cover in workspace.covers.ever_made(district_id):
        first, last = min(cover.made_for), max(cover.made_for)
        buses = f"{'bus' if len(cover.buses) == 1 else 'buses'} {listed(cover.buses, 10)}"
        dates = f"from {date_text(first)} through" if first < last else "on"
        subject = f"{buses} {dates} {date_text(last)}"
        yield Deed(f"Cover for {subject}", author_text(cover.author), cover.created)
        if cover.ended_at:
            title = f"Cancel the cover for {subject}"
            yield Deed(title, author_text(cover.ended_by), cover.ended_at)
