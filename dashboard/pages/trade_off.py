"""The Trade-off page, which shows what more buses would buy, or what being on time costs."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import dash_mantine_components as dmc
import plotly.graph_objects as go
from dash import ALL, Input, Output, State, callback, ctx, dcc, html, no_update, set_props

from dashboard.figures.trade_off import (
    extra_cost_by_target,
    late_trips_by_target,
    on_time_share_curve,
    ride_curve,
)
from dashboard.jobs.on_time_cost import OnTimeCostJob, latest_on_time_cost
from dashboard.jobs.solve import SearchJob
from dashboard.jobs.trade_off import TradeOffJob, latest_trade_off
from dashboard.panels.controls import aria_label, clicked_id, graph
from dashboard.panels.form import form_fields, read_form
from dashboard.panels.notices import empty_state
from dashboard.panels.solve import launch_planning_job
from dashboard.panels.view import open_in_page
from dashboard.preferences import Preferences
from dashboard.state.outdated import changed_data, changed_settings, out_of_date_sentence
from dashboard.state.polling import RunStatus
from dashboard.state.saved_plans import save_unless_saved
from dashboard.state.session import Opened, load_drawn_if_solved, load_drawn_version, workspace
from solver.evaluation.on_time_cost import (
    holds_for,
    on_time_cost_notes,
    on_time_cost_sentence,
    on_time_cost_table,
)
from solver.evaluation.trade_off import trade_off_sentence, trade_off_table
from solver.model.errors import InputError
from solver.model.rules import Rules
from solver.model.scenario import Scenario
from solver.model.search import TRADE_OFF_RIDE_WEIGHT, Search
from solver.model.wording import counted

RECALCULATE = "Calculate the trade-off again."
OUT_OF_DATE = (
    "The last result is out of date, because the data, the rules or the plan have changed. "
    + RECALCULATE
)


class Answer(NamedTuple):
    """What the page shows for one question: a plan in each row, and each point of its charts."""

    sentence: str
    charts: list[go.Figure]
    table: list[list[str]]
    """Rows of text, with the headings first."""
    notes: list[str]
    drafts: Sequence[int]
    """For each row, the id of the temporary scenario that holds its plan."""
    chosen_row: int | None = None
    warning: str = ""
    """Says that the answer is out of date, if it is."""


class Question(NamedTuple):
    """One of the questions that the page can answer."""

    label: str
    job: type[SearchJob]
    introduction: str
    prompt: str
    """What to say while there is no answer."""
    answer: Callable[[Opened, Rules, Search, Preferences], Answer | str]
    """Builds the newest answer, or else says why it is not shown. That is "" if there is none."""


def _more_buses_answer(
    opened: Opened, rules: Rules, search: Search, preferences: Preferences
) -> Answer | str:
    """Build the comparison of fleet sizes. Its notes say whether it applies to the open plan."""
    trade_off = latest_trade_off(workspace(), opened["district"])
    if not (points := trade_off.points):
        return ""
    notes = [_assumptions(points, preferences)]
    open_plan = load_drawn_if_solved(opened)
    if open_plan and not trade_off.holds_for(open_plan):
        notes.append(
            "The open plan has different rules or data, so its slides leave out this trade-off."
        )
    elif len(points) > 1:
        notes.append("The slides and report for the school board include this trade-off.")
    return Answer(
        trade_off_sentence(points, preferences),
        [ride_curve(points, preferences), on_time_share_curve(points, preferences)],
        trade_off_table(points, preferences),
        notes,
        trade_off.drafts,
        warning=_out_of_date_warning(opened, trade_off.drafts[0], rules, search),
    )


def _out_of_date_warning(opened: Opened, draft_id: int, rules: Rules, search: Search) -> str:
    """Say how the open data and the sidebar differ from those of a comparison of fleet sizes.

    `draft_id` names one of its plans.
    """
    draft = workspace().scenarios.load(draft_id)
    search = search.replace(ride_weight=search.ride_weight or TRADE_OFF_RIDE_WEIGHT)
    changes = changed_data(draft.district, load_drawn_version(opened).district_as_given)
    changes += changed_settings((draft.rules, draft.search), (rules, search), ["buses"])
    return out_of_date_sentence(changes, RECALCULATE)


def _on_time_answer(
    opened: Opened, rules: Rules, search: Search, preferences: Preferences
) -> Answer | str:
    """Build the comparison of on-time targets, unless it is out of date for the sidebar's rules."""
    result = latest_on_time_cost(workspace(), opened["district"])
    if result is None:
        return ""
    scenario = load_drawn_version(opened)
    if not result.answers(scenario, rules, preferences):
        return OUT_OF_DATE
    draft = workspace().scenarios.load(result.drafts[0])
    changes = changed_settings((rules, draft.search), (rules, search), ["buses"])
    points = result.curve.points
    targets = [point.target_percent for point in points]
    chosen_row = targets.index(rules.on_time_percent) if rules.on_time_percent in targets else None
    notes = [*on_time_cost_notes(points), _assumptions(points, preferences)]
    if chosen_row is not None:
        notes.insert(0, "Your target is in bold.")
    if len(points) > 1 and scenario.has_plan and holds_for(result.curve, scenario, preferences):
        notes.append("The slides and report for the school board include this table.")
    return Answer(
        on_time_cost_sentence(points, rules.on_time_percent, preferences),
        [extra_cost_by_target(points, preferences), late_trips_by_target(points)],
        on_time_cost_table(points, preferences),
        notes,
        result.drafts,
        chosen_row,
        out_of_date_sentence(changes, RECALCULATE),
    )


def _assumptions(points: Sequence[Any], preferences: Preferences) -> str:
    """State the prices and the traffic behind the figures of these points."""
    prices = preferences.assumptions(*(point.fleet_cost for point in points))
    return f"{prices}. Lateness is simulated as in the Delays tab."


QUESTIONS = {
    TradeOffJob.kind: Question(
        "What would more buses buy?",
        TradeOffJob,
        "This makes one plan with the fewest buses and several with more, and keeps rides short "
        "in each. All other settings come from the sidebar.",
        "How much would one more bus shorten rides? Calculate the trade-off to find out.",
        _more_buses_answer,
    ),
    OnTimeCostJob.kind: Question(
        "What does being on time cost?",
        OnTimeCostJob,
        "This makes a plan for each on-time target, from 99% down to no margin for delays. All "
        "other settings come from the sidebar.",
        "How many buses does it take to be on time? Calculate the trade-off to find out.",
        _on_time_answer,
    ),
}
"""Each question, by the kind of job that answers it."""


def trade_off_page(opened: Opened) -> list[Any]:
    """Build the page, showing the question that was last calculated for the open district."""
    runs = [workspace().runs.latest_of_kind(opened["district"], kind) for kind in QUESTIONS]
    last_run = max(filter(None, runs), key=lambda run: run.id, default=None)
    controls = [
        dmc.SegmentedControl(
            id="trade-off-question",
            data=[{"value": kind, "label": question.label} for kind, question in QUESTIONS.items()],
            value=last_run.kind if last_run else TradeOffJob.kind,
            size="xs",
            **aria_label("Question"),
        ),
        dmc.Button("Calculate the trade-off", id="run-trade-off", size="xs"),
    ]
    return [
        dmc.Group(controls, gap="xs"),
        html.Div(id="trade-off-introduction", className="help"),
        html.Div(id="trade-off", className="fills"),
        dcc.Store(id="trade-off-drawn"),
    ]


@callback(Output("trade-off-introduction", "children"), Input("trade-off-question", "value"))
def introduce_question(kind: str) -> str:
    """Say how the chosen question is answered."""
    return QUESTIONS[kind].introduction


@callback(
    Input("run-trade-off", "n_clicks"),
    State("trade-off-question", "value"),
    State("opened", "data"),
    *form_fields(State),
    prevent_initial_call=True,
)
def run_trade_off(clicks: int | None, kind: str, opened: Opened, *_form: Any) -> None:
    """Start the job that answers the chosen question, using the sidebar's settings."""
    if clicks:
        launch_planning_job(opened, QUESTIONS[kind].job(*read_form(ctx.states_list)))


@callback(
    Output("trade-off", "children"),
    Output("trade-off-drawn", "data"),
    Output("run-trade-off", "disabled"),
    Input("trade-off-question", "value"),
    Input("run", "data"),
    Input("preferences", "data"),
    Input("opened", "data"),
    *form_fields(Input),
    State("trade-off-drawn", "data"),
)
def draw_trade_off(
    kind: str,
    run: RunStatus | None,
    preference_values: dict[str, Any],
    opened: Opened,
    *form_and_drawn: Any,
) -> tuple[Any, Any, bool]:
    """Draw the open district's newest answer to the chosen question.

    Return it, a record of what was drawn, and whether a background job (`run`) is running. The last
    argument is the record from the call before. If it still holds, nothing is redrawn.
    """
    question, is_running = QUESTIONS[kind], bool(run and run["state"] == "running")
    try:
        rules, search = read_form(ctx.inputs_list)
        answer = question.answer(opened, rules, search, Preferences(**preference_values))
    except InputError as error:
        answer = " ".join(error.problems)
    if isinstance(answer, Answer):
        texts = [answer.sentence, answer.table, answer.notes, answer.chosen_row, answer.warning]
        drawn: dict[str, Any] = {"drafts": list(answer.drafts), "texts": texts}
    else:
        newest_run = workspace().runs.latest_of_kind(opened["district"], kind)
        if run and is_running and newest_run and newest_run.id == run["run"]:
            answer = "Each plan will appear here when it is ready."
        drawn = {"drafts": [], "texts": [answer or question.prompt]}
    if drawn == form_and_drawn[-1]:
        return no_update, no_update, is_running
    if isinstance(answer, Answer):
        return _answer_layout(answer), drawn, is_running
    return empty_state(answer or question.prompt), drawn, is_running


def _answer_layout(answer: Answer) -> list[Any]:
    """Lay out an answer's sentence, charts, table and notes, with a link to open each plan."""
    charts = [
        html.Div(graph(figure, {"trade-off-chart": str(number)}))
        for number, figure in enumerate(answer.charts)
    ]
    headings, *rows = answer.table
    body = []
    for index, row in enumerate(rows):
        spoken_label = aria_label(f"Open this plan. {headings[0]}: {row[0]}")
        link = html.Button("Open", id={"trade-off-row": index}, className="link", **spoken_label)
        class_name = "chosen" if index == answer.chosen_row else None
        body.append(html.Tr([*map(html.Td, row), html.Td(link)], className=class_name))
    head = html.Tr([*map(html.Th, headings), html.Td()])
    return [
        html.Div(answer.warning or None, className="banner", role="status"),
        html.H2(answer.sentence),
        html.Div(charts, className="curves"),
        html.Table([html.Thead(head), html.Tbody(body)]),
        html.Div(" ".join(answer.notes), className="help"),
    ]


@callback(
    Input({"trade-off-row": ALL}, "n_clicks"),
    Input({"trade-off-chart": ALL}, "clickData"),
    State("opened", "data"),
    State("trade-off-drawn", "data"),
    prevent_initial_call=True,
)
def open_clicked_plan(
    _link_clicks: Any, _chart_clicks: Any, opened: Opened, drawn: dict[str, Any]
) -> None:
    """Open the plan that was clicked in the table or a chart, saving it unless it is saved."""
    element_id = clicked_id()
    if not element_id:
        return
    if "trade-off-row" in element_id:
        index = element_id["trade-off-row"]
    else:
        index = ctx.triggered[0]["value"]["points"][0]["pointIndex"]
    draft_id = drawn["drafts"][index]
    scenario, name = _plan_and_name(opened["district"], draft_id)

    def is_same(saved: Scenario) -> bool:
        has_same_plan = (saved.rules, saved.plan) == (scenario.rules, scenario.plan)
        has_same_results = (saved.trade_off, saved.on_time_curve) == (
            scenario.trade_off,
            scenario.on_time_curve,
        )
        return (
            has_same_plan
            and has_same_results
            and not changed_data(scenario.district, saved.district)
        )

    title = "Open a plan from the trade-off"
    scenario_id = save_unless_saved(
        workspace(),
        opened["district"],
        scenario,
        is_same,
        name=name,
        title=title,
        draft_id=draft_id,
    )
    open_in_page(opened["district"], scenario_id)
    set_props("page", {"value": "plan"})


def _plan_and_name(district_id: int, draft_id: int) -> tuple[Scenario, str]:
    """Load one point's plan, with the figures of all the points, and choose a name for it."""
    trade_off = latest_trade_off(workspace(), district_id)
    if draft_id in trade_off.drafts:
        scenario = replace(workspace().scenarios.load(draft_id), trade_off=trade_off.points)
        return scenario, f"Short rides with {counted(scenario.plan.fleet, 'bus', 'buses')}"
    result = latest_on_time_cost(workspace(), district_id)
    if result and draft_id in result.drafts:
        scenario = replace(workspace().scenarios.load(draft_id), on_time_curve=result.curve)
        target = scenario.rules.on_time_percent
        return scenario, f"On-time target of {target:g}%" if target else "No margin for delays"
    raise InputError("A newer trade-off has replaced that plan. Choose one of the new plans.")
