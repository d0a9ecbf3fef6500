"""Answer a page's poll with the current state of its scenario, the newest run and the bound."""

from contextlib import suppress
from typing import Any, TypedDict

from dashboard.jobs.job import Job
from dashboard.jobs.kinds import job_of
from dashboard.jobs.solve import PlanJob
from dashboard.preferences import Preferences
from dashboard.state.lookup import Lookup, NotInServiceError, look_up
from dashboard.state.pages import build_page
from dashboard.state.session import View, load_drawn_if_solved, may_edit, prover, service, workspace
from dashboard.storage.database import DiskFullError, GoneError
from dashboard.storage.runs import Run
from solver.model.wording import counted
from solver.runtime.progress import ACTIVITIES


class RunStatus(TypedDict):
    """What a page shows about a background job."""

    run: int
    state: str
    text: str
    percent: float
    scenario: int | None
    """The id of the scenario that holds its plan, once there is one."""
    changes_rides: bool
    """Whether the page should show the job's effect on students' rides when it ends."""


class BoundStatus(TypedDict):
    """What a page shows about the lower bound on the number of buses."""

    buses: int
    """The best bound proven so far, or 0 if there is none."""
    proving: bool
    """Whether a proof is in progress."""


NO_BOUND = BoundStatus(buses=0, proving=False)


def poll(view: View, wanted_day: str | None, *, is_drawn: bool) -> dict[str, Any]:
    """Answer a browser page's regular request for news. `view` says what the page is showing.

    The answer has the newest background job's status ("run"), the page's own state ("page") and the
    lower bound on buses ("bound"). Until the page `is_drawn`, the bound is left out, and so is a
    running solve's next plan. A page is never sent to another scenario: if its own has been
    deleted, "gone" says so. `wanted_day` is the day that the planner last chose.
    """
    run = workspace().runs.latest()
    answer: dict[str, Any] = {"run": run_status(run) if run else None}
    try:
        lookup = _look_up_again(view)
        entry = lookup.draft if lookup else workspace().scenarios.entry(view["scenario"])
        is_being_solved = run and run.state == "running" and run.scenario == entry.id
        # Another plan would restart the drawing, and a slow page would never finish one.
        if is_drawn or not (is_being_solved and view["period"]):
            answer["page"] = build_page(entry, view["stage"], view["period"], wanted_day, lookup)
        if is_drawn:  # work on the bound would slow the drawing
            answer["bound"] = NO_BOUND if entry.draft else _bound_status(view)
    except GoneError:
        answer["gone"] = _what_was_deleted(view)
    return answer


def _look_up_again(view: View) -> Lookup | None:
    """Return what now runs on the page's date, or None if it shows no date or nothing runs then."""
    if value := view.get("date"):
        with suppress(NotInServiceError):
            return look_up(service(), view["district"], value, shows_cover=view["cover"])
    return None


def _what_was_deleted(view: View) -> str:
    """Return why the scenario that a page shows (`view`) is missing, as what was deleted.

    That is "scenario" if it can be restored, "trial" for a temporary scenario that was dropped to
    make room for newer ones, or else "district".
    """
    if view["scenario"] in workspace().scenarios.deleted(view["district"]):
        return "scenario"
    if view["district"] in workspace().districts.entries():
        return "trial"
    return "district"


def _bound_status(view: View) -> BoundStatus:
    """Return the lower bound on buses for the plan on screen, and start proving it if needed."""
    scenario = load_drawn_if_solved(view)
    if scenario is None:
        return NO_BOUND
    limit_seconds = Preferences(**view["preferences"]).bound_seconds
    proving = False
    if may_edit():
        with suppress(DiskFullError):
            proving = prover().keep_proving(
                view["district"], view["version"], scenario, limit_seconds
            )
    return BoundStatus(buses=workspace().bounds.get(scenario.premises).buses, proving=proving)


def run_status(run: Run) -> RunStatus:
    """Return what a page shows about a background job: its state, status text and progress."""
    job = job_of(run)
    entries = workspace().scenarios.entries(run.district, run.scenario)
    saved_entry = entries.get(run.scenario or 0) if run.line else None
    if run.state == "running":
        buses = run.progress.get("buses")
    else:
        buses = saved_entry.buses if saved_entry else None
    return RunStatus(
        run=run.id,
        state=run.state,
        text=_status_text(run, job, buses),
        percent=round(100 * run.progress.get("fraction", 0), 1),
        scenario=saved_entry.id if saved_entry else None,
        changes_rides=job.changes_rides,
    )


def _status_text(run: Run, job: Job, buses: int | None) -> str:
    """Say what a job is doing, or how it ended. `buses` is the count in its best plan, if any."""
    fleet = counted(buses, "bus", "buses") if buses else ""
    if run.state == "running":
        activity = "Stopping" if run.stop else ACTIVITIES[run.progress.get("activity", "starting")]
        return f"{activity}… {fleet} so far" if fleet else f"{activity}… "
    if run.state == "done":
        return f"Finished with {fleet}." if fleet else job.done_text
    if run.state == "stopped":
        return f"Stopped. The best plan so far was saved: {fleet}." if fleet else "Stopped."
    if not isinstance(job, PlanJob):
        return run.error
    if fleet:
        return f"{run.error} The best plan so far was saved. Press Solve to try again."
    return f"{run.error} Press Solve to try again."
