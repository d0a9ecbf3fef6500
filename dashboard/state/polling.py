"""Answers to a page's polls: what has changed in the newest run, its plan and the lower bound."""

from typing import Any, TypedDict

from dashboard.jobs.kinds import job_of
from dashboard.jobs.solve import PlanJob
from dashboard.jobs.streets import StreetsJob
from dashboard.preferences import Preferences
from dashboard.state.session import Opened, View, open_in_workspace, prover, scenario_of, workspace
from dashboard.storage.runs import Run
from solver.model.wording import counted
from solver.runtime.progress import ACTIVITIES


class RunStatus(TypedDict):
    """The newest run as this page last saw it."""

    run: int
    state: str
    text: str
    percent: float
    revision: int


class BoundStatus(TypedDict):
    buses: int
    proving: bool


NO_BOUND = BoundStatus(buses=0, proving=False)


def poll_run(seen: RunStatus | None, opened: Opened, *, is_drawn: bool) -> dict[str, Any]:
    """The stores to change, so that a run's plan opens as it first appears and as it improves."""
    run = workspace().runs.latest()
    now = run_status(run) if run else None
    if now == seen:
        return {}
    changes: dict[str, Any] = {"run": now}
    if not run or not now or run.district != opened["district"]:
        return changes
    if run.kind == StreetsJob.kind and run.state == "done":
        changes["opened"] = open_in_workspace(run.district, opened["scenario"])
    elif run.scenario and run.scenario != opened["scenario"]:
        if seen is None or seen["run"] != run.id or not seen["revision"]:
            changes["opened"] = open_in_workspace(run.district, run.scenario)
    elif run.scenario and opened["revision"] != now["revision"]:
        if is_drawn or run.state != "running":
            changes["opened"] = open_in_workspace(run.district, run.scenario)
        else:
            # Opening it would start the drawing again, and a slow page would never finish one.
            now["revision"] = opened["revision"]
    return changes


def poll_bound(seen: BoundStatus, view: View) -> dict[str, Any]:
    """The store to change, if any. Asking is also what keeps the open plan's proof going."""
    now = NO_BOUND
    # Another tab may have deleted it.
    is_kept = view["scenario"] in workspace().scenarios.entries(view["district"])
    if is_kept and view["scenario"] and (scenario := scenario_of(view)):
        seconds = Preferences(**view["preferences"]).bound_seconds
        proving = prover().keep_proving(view["district"], view["scenario"], scenario, seconds)
        now = BoundStatus(buses=workspace().bounds.get(scenario.premises).buses, proving=proving)
    return {} if now == seen else {"bound": now}


def run_status(run: Run) -> RunStatus:
    job, entries = job_of(run), workspace().scenarios.entries(run.district, run.scenario)
    saved = entries.get(run.scenario or 0)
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
        revision=saved.revision if saved else 0,
    )
