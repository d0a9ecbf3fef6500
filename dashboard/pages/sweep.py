"""The Sweep page."""

from typing import Any

import dash_mantine_components as dmc
from dash import Input, Output, State, callback, ctx, html, set_props

from dashboard.figures.style import chart
from dashboard.figures.sweep import ALPHA_PARTS, GAMMA_PARTS, Results, rule_curve, weight_grid
from dashboard.jobs.kinds import job_of
from dashboard.jobs.solve import SolveJob
from dashboard.jobs.sweep import SweepJob
from dashboard.panels.controls import graph
from dashboard.panels.form import form_fields, read_form
from dashboard.panels.solve import launch, refuse_unplaced
from dashboard.state.polling import RunStatus
from dashboard.state.session import Opened, district_of, workspace
from dashboard.storage.runs import Run
from solver.model.errors import InputError
from solver.model.rules import WALK_RULES, Rules
from solver.scenarios.sweep_cells import ALPHAS, GAMMAS, SWEPT_RULES

SPANS = {
    "max_ride_minutes": (30, 60, 5),
    "capacity": (48, 78, 6),
    "earliest_arrival_minutes": (5, 30, 5),
    "latest_arrival_minutes": (0, 15, 5),
    "max_walk_miles": (0.1, 0.5, 0.1),
    "walk_zone_miles": (0, 1.5, 0.5),
}
USUAL_SPAN = 0, 10, 2
ENDS = "first", "last", "step"


def _label(rule: str) -> str:
    about = Rules.describe()[rule]
    return f"{about.label}, {about.unit}" if about.unit else about.label


def sweep_page(opened: Opened) -> list[Any]:
    rules = [own for own in SWEPT_RULES if own not in WALK_RULES or district_of(opened).roster]
    kinds = [
        *({"value": r, "label": _label(r)} for r in rules),
        {"value": "weights", "label": "The six weights"},
    ]
    sets = [
        dmc.TextInput(id=f"sweep-{name}", label=label, value=" ".join(values), size="xs", flex=1)
        for name, label, values in (
            ("alphas", f"Building trips ({ALPHA_PARTS})", ALPHAS),
            ("gammas", f"Then ({GAMMA_PARTS})", GAMMAS),
        )
    ]
    span = [
        dmc.NumberInput(id=f"sweep-{end}", label=end.capitalize(), size="xs", w=90) for end in ENDS
    ]
    controls = [
        dmc.Select(
            id="sweep-kind",
            label="Vary",
            data=kinds,
            value=SWEPT_RULES[0],
            allowDeselect=False,
            size="xs",
            w=190,
        ),
        dmc.Group(sets, id="sweep-sets", align="end", gap="xs", flex=1, display="none"),
        dmc.Group(span, id="sweep-span", gap="xs", flex=1),
        dmc.NumberInput(
            id="sweep-seeds",
            label="Tries each",
            value=3,
            min=1,
            max=100,
            allowDecimal=False,
            size="xs",
            w=76,
        ),
        dmc.Button("Run the sweep", id="run-sweep", size="xs"),
    ]
    note = (
        "A sweep solves for each value several times, since luck plays a part. Everything else "
        "is as in the sidebar. Click a result to open its best plan."
    )
    return [
        dmc.Group(controls, align="end", gap="xs"),
        html.Div(note, className="help"),
        graph(None, "sweep-chart", className="fills"),
    ]


@callback(
    Output("sweep-sets", "display"),
    Output("sweep-span", "display"),
    *(Output(f"sweep-{end}", "value") for end in ENDS),
    Input("sweep-kind", "value"),
)
def show_fields(kind: str) -> tuple[Any, ...]:
    shown = ("flex", "none") if kind == "weights" else ("none", "flex")
    return *shown, *SPANS.get(kind, USUAL_SPAN)


@callback(
    Input("run-sweep", "n_clicks"),
    State("opened", "data"),
    *(State(f"sweep-{name}", "value") for name in ("kind", "seeds", "alphas", "gammas", *ENDS)),
    *form_fields(State),
    prevent_initial_call=True,
)
def run_sweep(
    clicks: int | None, opened: Opened, kind: str, seeds: Any, alphas: str, gammas: str, *rest: Any
) -> None:
    if not clicks:
        return
    rules, search = read_form(ctx.states_list)
    if not all(isinstance(value, int | float) for value in (seeds, *rest[:3])):
        raise InputError("Give a number for the tries, and for each end and the step of the range.")
    sets = [list(dict.fromkeys(text.replace(",", " ").split())) for text in (alphas, gammas)]
    job = SweepJob(rules, search, kind, int(seeds), sets[0], sets[1], list(rest[:3]))
    refuse_unplaced(opened)
    job.cells(district_of(opened))  # refuses a bad one here and now
    launch(opened["scenario"], job)


def _latest_sweep(opened: Opened) -> tuple[Run | None, SweepJob | None, Results]:
    run = workspace().runs.latest_of_kind(opened["district"], SweepJob.kind)
    if run and isinstance(job := job_of(run), SweepJob):
        return run, job, run.progress.get("results", [])
    return None, None, []


@callback(
    Output("sweep-chart", "figure"),
    Output("run-sweep", "disabled"),
    Input("run", "data"),
    State("opened", "data"),
)
def draw(run: RunStatus | None, opened: Opened) -> tuple[Any, bool]:
    (_, job, results), busy = _latest_sweep(opened), bool(run and run["state"] == "running")
    if job is None:
        prompt = "Run a sweep, and its results fill in here."
        return chart([], prompt, xaxis_visible=False, yaxis_visible=False), busy
    if job.varied == "weights":
        return weight_grid(job.alphas, job.gammas, results), busy
    return rule_curve(_label(job.varied), results), busy


@callback(Input("sweep-chart", "clickData"), State("opened", "data"), prevent_initial_call=True)
def open_cell(click: dict[str, Any] | None, opened: Opened) -> None:
    """Its plan is made from the very version that was swept."""
    run, job, found = _latest_sweep(opened)
    if not (click and run and job):
        return
    set_props("sweep-chart", {"clickData": None})
    point, kind = click["points"][0], job.varied
    key = (point["y"], point["x"]) if kind == "weights" else (kind, f"{point['x']:g}")
    results = [result for result in found if (result["row"], result["column"]) == key]
    if not results:
        return
    seed = min(results, key=lambda result: (result["buses"], result["driving_hours"]))["seed"]
    version = run.version or opened["version"]
    cell = next(
        c
        for c in job.cells(workspace().versions.load(version).district_as_given)
        if (c.row, c.column, c.search.seed) == (*key, seed)
    )
    name = (
        f"Weights {key[0]} and {key[1]}"
        if kind == "weights"
        else f"{Rules.describe()[kind].label} {key[1]}"
    )
    launch(opened["scenario"], SolveJob(cell.rules, cell.search, name, starts_afresh=True), version)
    set_props("page", {"value": "plan"})
