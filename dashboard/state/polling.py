"""The answer to a page's poll: its own scenario as it now stands, the newest run and the bound."""

from contextlib import suppress
from typing import Any, TypedDict

from dashboard.jobs.kinds import job_of
from dashboard.jobs.solve import PlanJob
from dashboard.preferences import Preferences
from dashboard.state.pages import page_of
from dashboard.state.session import View, prover, scenario_of, workspace
from dashboard.storage.database import DiskFullError, GoneError
from dashboard.storage.runs import Run
from solver.model.wording import counted
from solver.runtime.progress import ACTIVITIES


class RunStatus(TypedDict):
    run: int
    state: str
    text: str
    percent: float
    scenario: int | None
    """The scenario that holds its plan, once there is one."""
    changes_rides: bool


class BoundStatus(TypedDict):
    buses: int
    proving: bool


NO_BOUND = BoundStatus(buses=0, proving=False)


def poll(view: View, *, is_drawn: bool) -> dict[str, Any]:
    """A page is never sent to another scenario. If its own has been deleted, it is told so."""
    run = workspace().runs.latest()
    answer: dict[str, Any] = {"run": run_status(run) if run else None}
    try:
        entry = workspace().scenarios.entry(view["scenario"])
        is_being_solved = run and run.state == "running" and run.scenario == entry.id
        # Another plan would start the drawing again, and a slow page would never finish one.
        if is_drawn or not (is_being_solved and view["period"]):
            answer["page"] = page_of(entry, view["stage"], view["period"])
        if is_drawn:  # work on the bound would slow the drawing
            answer["bound"] = NO_BOUND if entry.draft else _bound_status(view)
    except GoneError:
        has_district = view["district"] in workspace().districts.entries()
        is_kept = view["scenario"] in workspace().scenarios.deleted(view["district"])
        answer["gone"] = "scenario" if is_kept else "trial" if has_district else "district"
    return answer


def _bound_status(view: View) -> BoundStatus:
    """Asking is also what keeps the open plan's proof going."""
    if (scenario := scenario_of(view)) is None:
        return NO_BOUND
    seconds, proving = Preferences(**view["preferences"]).bound_seconds, False
    with suppress(DiskFullError):
        proving = prover().keep_proving(view["district"], view["version"], scenario, seconds)
    return BoundStatus(buses=workspace().bounds.get(scenario.premises).buses, proving=proving)


def run_status(run: Run) -> RunStatus:
    job, entries = job_of(run), workspace().scenarios.entries(run.district, run.scenario)
    saved = entries.get(run.scenario or 0) if run.line else None
    buses = run.progress.get("buses") if run.state == "running" else saved and saved.buses
    fleet = counted(buses, "bus", "buses") if buses else ""
    activity = "Stopping" if run.stop else ACTIVITIES[run.progress.get("activity", "starting")]
    advice = f" {fleet and 'Its best plan is kept. '}Press Solve to try again."
    text = {
        "running": f"{activity}… {fleet and f'{fleet} so far'}",
        "done": f"Finished with {fleet}." if fleet else job.done_text,
        "stopped": f"Stopped. The best plan so far is kept: {fleet}." if fleet else "Stopped.",
        "failed": run.error + advice * isinstance(job, PlanJob),
    }[run.state]
    return RunStatus(
        run=run.id,
        state=run.state,
        text=text,
        percent=round(100 * run.progress.get("fraction", 0), 1),
        scenario=saved.id if saved else None,
        changes_rides=job.changes_rides,
    )
