"""Open a way to save as a scenario, and tell whether the ways still apply to the open one."""

from dataclasses import replace

from dashboard.jobs.ways_to_save import FoundWays, latest_ways
from dashboard.state.outdated import changed_data, changed_settings, out_of_date_sentence
from dashboard.state.saved_plans import save_unless_saved
from dashboard.storage import Workspace
from solver.evaluation.ways import is_about, plan_fingerprint
from solver.model.errors import InputError
from solver.model.rules import Rules
from solver.model.scenario import Scenario


def scenario_of_way(workspace: Workspace, district_id: int, fingerprint: str) -> int:
    """Return the id of a saved scenario with exactly a way's plan, first saving one if none has."""
    found = latest_ways(workspace, district_id)
    ways = found.result.ways if found else ()
    way = next((way for way in ways if way.figures.fingerprint == fingerprint), None)
    if found is None or way is None:
        raise InputError("A newer search has replaced that choice. Choose one of the new ones.")
    draft = workspace.scenarios.load(found.drafts[fingerprint])
    return save_unless_saved(
        workspace,
        district_id,
        replace(draft, ways_to_save=found.result),
        lambda saved: plan_fingerprint(saved) == fingerprint,
        name=way.title,
        title="Open a way to save",
        draft_id=found.drafts[fingerprint],
    )


def why_out_of_date(
    workspace: Workspace, found: FoundWays, scenario: Scenario, rules: Rules
) -> str:
    """Say why the ways do not apply to a scenario and the sidebar's `rules`, if they do not."""
    search = scenario.search  # Only the rules matter, so one search stands on both sides.
    if is_about(found.result, scenario):
        changes = changed_settings((scenario.rules, search), (rules, search))
        return out_of_date_sentence(changes, "Solve, and then find ways to save again.")
    start = workspace.versions.load(found.start_version)
    changes = changed_data(start.district, scenario.district)
    changes += changed_settings((start.rules, search), (scenario.rules, search))
    return out_of_date_sentence(
        changes or ["the plan was different"],
        "This scenario's documents leave it out. Find ways to save again.",
    )
