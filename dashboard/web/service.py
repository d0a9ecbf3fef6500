"""The routes through which the page issues and withdraws plans, and prints what they change."""

from datetime import date, timedelta
from typing import Any

from flask import Blueprint, request

from dashboard.editing import Request
from dashboard.figures.issuing import drift_lines, issue_rows, objection_groups, proposal_lines
from dashboard.figures.lines import line
from dashboard.figures.reprints import paper_rows, reprint_lines
from dashboard.panels.changes import history_rows
from dashboard.service import Proposal
from dashboard.state.dates import date_text, kind_of_day, parse_date
from dashboard.state.exporting import start_document
from dashboard.state.reprinting import READERS, reprint_data, reprinting
from dashboard.state.session import preferences, service, workspace
from dashboard.storage.entries import ScenarioEntry
from dashboard.web.edits import Answer
from solver.model.errors import InputError
from solver.model.wording import counted, listed
from solver.reports.documents import DOCUMENTS

service_routes = Blueprint("service", __name__, url_prefix="/_service")


@service_routes.errorhandler(InputError)
def answer_input_error(error: InputError) -> Answer:
    """Send the page the reason for a refusal, to show in its dialog."""
    return {"problem": str(error)}


@service_routes.post("/preview")
def preview_issue() -> Answer:
    """Describe what issuing a scenario would do, from the posted date or else a suggested one."""
    body = request.get_json()
    entry = workspace().scenarios.entry(body["scenario"])
    starts = _suggested_start(entry) if body["starts"] is None else parse_date(body["starts"])
    proposal = service().preview(
        Request(entry.id), starts, replaces_waiting=body["replaces_waiting"]
    )
    return _described(proposal, entry, starts)


@service_routes.post("/issue")
def issue_plan() -> Answer:
    """Issue a scenario, or describe it again if it is not what the planner saw and accepted."""
    body = request.get_json()
    starts = parse_date(body["starts"])
    result = service().issue(
        Request(body["scenario"], token=body["token"]),
        starts,
        frozenset(body["accepted"]),
        replaces_waiting=body["replaces_waiting"],
        seen=body["seen"],
    )
    if not isinstance(result, Proposal):
        return {"issued": result.id}
    answer = _described(result, workspace().scenarios.entry(body["scenario"]), starts)
    caution = "Nothing was issued."
    if result.seen != body["seen"]:
        caution += " Something changed while this window was open, so check it again."
    return answer | {"notes": [line("caution", caution), *answer["notes"]]}


@service_routes.post("/issues")
def list_issues() -> Answer:
    """List a district's issues, below the draft's changes and any advice to make a new plan."""
    district_id = request.get_json()["district"]
    draft = service().draft(district_id)
    if draft is None:
        return {"lines": [line("fact", "No plan has been issued.")], "issues": []}
    lines = drift_lines(workspace().scenarios.load(draft.entry.id))
    if draft.changes:
        heading = f"{counted(len(draft.changes), 'change')} in the draft, not yet issued"
        lines.append(line("fold", heading, lines=history_rows(draft.changes)))
    return {"lines": lines, "issues": issue_rows(service().issues(district_id), service().today())}


@service_routes.post("/reprints")
def list_reprints() -> Answer:
    """List the papers that an issue changes: when it starts, or else on the posted date."""
    body = request.get_json()
    return _papers_of(body["issue"], parse_date(body["date"]) if body.get("date") else None)


@service_routes.post("/withdraw")
def withdraw_issue() -> Answer:
    """Withdraw an issue that has not begun, and list the papers that no longer hold."""
    issue_id = request.get_json()["issue"]
    service().withdraw(issue_id)
    return _papers_of(issue_id, None)


@service_routes.post("/copy")
def copy_issue() -> Answer:
    """Start a what-if from an issued plan, and return its id, or None for a repeated request."""
    body = request.get_json()
    return {"scenario": service().copy(body["issue"], body["token"])}


@service_routes.post("/print")
def print_again() -> Answer:
    """Start making one document for only those whose paper changed, and return its token."""
    body = request.get_json()
    if body["document"] not in READERS:
        raise InputError("That kind of paper cannot be printed here. Use the Export menu.")
    papers = reprinting(service(), workspace().issues.get(body["issue"]), parse_date(body["date"]))
    if papers is None or papers.running.version != body["version"]:
        raise InputError("The plan has changed since this list was made. Open the list again.")
    document, data = DOCUMENTS[body["document"]], reprint_data(service(), papers, preferences())
    stem = f"{data.district.name} new {document.title.lower()} {papers.running.since}"
    return {"token": start_document(papers.issue.district, document, data, stem)}


def _suggested_start(entry: ScenarioEntry) -> date:
    """Return the next weekday or, if it is later, the start of the last issue that is waiting."""
    day = service().today() + timedelta(days=1)
    while kind_of_day(day) is None:
        day += timedelta(days=1)
    return max([day, *(issue.starts for issue in service().issues(entry.district))])


def _described(proposal: Proposal, entry: ScenarioEntry, starts: date) -> dict[str, Any]:
    """Build the contents of the Issue dialog."""
    waiting = ""
    if proposal.waiting:
        dates = listed([date_text(issue.starts) for issue in proposal.waiting])
        waiting = f"Also withdraw what has been issued from {dates}, so that this plan stays."
    notes = [line("caution", note) for note in proposal.notes]
    return {
        "title": f"Issue {entry.name}",
        "earliest": service().today().isoformat() if service().on(entry.district) else "",
        "starts": starts.isoformat(),
        "starts_text": "today" if starts == service().today() else date_text(starts),
        "seen": proposal.seen,
        "notes": notes + drift_lines(workspace().scenarios.load(entry.id)),
        "waiting": waiting,
        "objections": objection_groups(proposal.objections),
        "lines": proposal_lines(proposal, preferences()),
    }


def _papers_of(issue_id: int, day: date | None) -> Answer:
    """Build the contents of the dialog that lists what to print for an issue."""
    issue = workspace().issues.get(issue_id)
    starts = date_text(issue.step_on(day or issue.starts).starts)
    title = (
        f"The issue for {starts} is withdrawn" if issue.is_withdrawn else f"Issued from {starts}"
    )
    if papers := reprinting(service(), issue, day):
        return {"title": title, "lines": reprint_lines(papers), "papers": paper_rows(papers)}
    text = "No plan is in service on that date now. Take back any papers that you have handed out."
    return {"title": title, "lines": [line("caution", text)], "papers": []}
