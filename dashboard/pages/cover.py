"""The Cover page, where a dispatcher covers for a bus that is out and prints the papers."""

import secrets
from datetime import timedelta
from functools import partial
from typing import Any

import dash_mantine_components as dmc
from dash import ALL, Input, Output, State, callback, dcc, html, set_props

from dashboard.covering import CoverRequest, HeldCover, cover_details, held_covers, make_covers
from dashboard.panels.controls import clicked_id, privacy_tag
from dashboard.panels.export import follow_printing
from dashboard.panels.notices import empty_state
from dashboard.panels.view import refresh, tell_page
from dashboard.preferences import Preferences
from dashboard.state.dates import kind_of_day, parse_date
from dashboard.state.session import Opened, View, may_edit, service, workspace
from solver.cover.changes import CoveredDay
from solver.model.days import EVERY_DAY, special_names
from solver.model.errors import InputError
from solver.model.privacy import privacy_of
from solver.model.scenario import Scenario
from solver.reports.cover_calls import cover_calls
from solver.reports.cover_sheets import cover_sheets
from solver.reports.cover_summary import (
    LATENESS,
    TRIP_HEADINGS,
    cover_sentences,
    dates_text,
    out_text,
    trip_rows,
)
from solver.reports.documents import Document
from solver.reports.report_data import ReportData

INTRODUCTION = (
    "A spare bus goes out if it has a driver. Otherwise other buses take the stops, with the least "
    f"lateness. The plan in service does not change. {LATENESS}"
)
NOT_IN_SERVICE = "No plan has been issued, so there is nothing to cover."
OUTDATED = (
    "The plan in service has changed, so this cover no longer holds. Cover these dates again."
)
PAPERS = {"sheets": "Drivers' sheets", "calls": "Call list"}


def cover_page(opened: Opened) -> list[Any]:
    """Build the page, with its dates on the next school day that has a plan in service."""
    issues, today = service().issues(opened["district"]), service().today()
    if not issues:
        advice = "Open a plan, and press Issue." if may_edit() else "Ask a planner to issue one."
        return [empty_state(f"{NOT_IN_SERVICE} {advice}")]
    day = max(today, issues[0].starts)
    while kind_of_day(day) is None:
        day += timedelta(1)
    date_box = partial(
        dmc.DateInput, minDate=today.isoformat(), valueFormat="ddd, MMM D, YYYY", size="xs", w=150
    )
    controls = [
        dmc.MultiSelect(
            id="cover-buses", label="Buses that are out", searchable=True, size="xs", w=260
        ),
        date_box(id="cover-first", label="From", value=day.isoformat()),
        date_box(id="cover-last", label="Through", placeholder="That day only", clearable=True),
        dmc.Select(
            id="cover-special", label="Kind of day", placeholder="Usual", clearable=True, size="xs"
        ),
        dmc.NumberInput(
            id="cover-drivers",
            label="Drivers for spare buses",
            value=0,
            min=0,
            allowDecimal=False,
            size="xs",
            w=150,
        ),
        dmc.Button("Cover", id="make-cover", size="xs"),
    ]
    return [
        dmc.Group(controls, gap="xs", align="end"),
        html.Div(INTRODUCTION, className="help"),
        html.Div(id="covers", className="fills covers"),
        dcc.Store(id="cover-token", data=secrets.token_hex(12)),
    ]


@callback(
    Output("cover-buses", "data"),
    Output("cover-special", "data"),
    Output("cover-special", "display"),
    Input("cover-first", "value"),
    Input("cover-token", "data"),
    State("opened", "data"),
)
def offer_buses(first: str | None, _token: str, opened: Opened) -> tuple[Any, ...]:
    """List the buses and the special days of the plan that runs on the first date."""
    running = service().on(opened["district"], parse_date(first) if first else None)
    if running is None:
        return [], [], "none"
    scenario = service().load(running.cover or running)
    buses = []
    for number in dict.fromkeys(bus.id for bus in scenario.plan.week_buses):
        driver = scenario.district.sheet_details.text("driver", number)
        buses.append(
            {"value": number, "label": f"Bus {number}" + (f" ({driver})" if driver else "")}
        )
    special_days = special_names(scenario.district.days)
    return buses, special_days, "block" if special_days else "none"


@callback(
    Input("make-cover", "n_clicks"),
    State("cover-buses", "value"),
    State("cover-first", "value"),
    State("cover-last", "value"),
    State("cover-drivers", "value"),
    State("cover-special", "value"),
    State("cover-token", "data"),
    State("opened", "data"),
    running=[(Output("make-cover", "loading"), True, False)],
    prevent_initial_call=True,
)
def make_cover(clicks: int | None, *form: Any) -> None:
    """Cover for the chosen buses on the chosen dates."""
    if not clicks:
        return
    buses, first, last, drivers, special_day, token, opened = form
    dates = parse_date(first), parse_date(last or first)
    request = CoverRequest(
        opened["district"], buses or (), *dates, token, int(drivers or 0), special_day
    )
    make_covers(service(), request)
    set_props("cover-buses", {"value": []})
    set_props("cover-drivers", {"value": 0})
    _show_change()


@callback(Output("covers", "children"), Input("cover-token", "data"), Input("view", "data"))
def show_covers(_token: str, view: View) -> Any:
    """Show each cover that holds today or later."""
    covers = held_covers(service(), view["district"])
    display = Preferences(**view["preferences"])
    return [_cover_card(held, display) for held in covers] or empty_state("No bus is out.")


@callback(
    Input({"cover": ALL, "from": ALL, "action": ALL}, "n_clicks"),
    State("view", "data"),
    prevent_initial_call=True,
)
def act_on_cover(_clicks: list[int], view: View) -> None:
    """Print, show or cancel the cover whose button was clicked."""
    if not (button := clicked_id()):
        return
    covers = held_covers(service(), view["district"])
    wanted = button["cover"], parse_date(button["from"])
    held = next((each for each in covers if (each.cover.id, each.dates[0]) == wanted), None)
    if held is None or (held.is_outdated and button["action"] != "cancel"):
        _show_change()
        raise InputError("That cover has changed since this page was drawn. Look at it again.")
    if button["action"] == "cancel":
        service().cancel_cover(held.cover.id)
        _show_change()
    elif button["action"] == "map":
        tell_page("wanted-view", district=view["district"], date=button["from"], cover=True)
        set_props("page", {"value": "plan"})
    else:
        _print_paper(held, button["action"], view)


def _show_change() -> None:
    set_props("cover-token", {"data": secrets.token_hex(12)})
    refresh()


def _print_paper(held: HeldCover, action: str, view: View) -> None:
    scenario, days = cover_details(service(), held)
    privacy = privacy_of(scenario.district)
    if action == "sheets":
        make_sheets = partial(cover_sheets, days=days, dates=held.dates)
        document = Document("Cover sheets", "pdf", make_sheets, privacy)
    else:
        make_calls = partial(cover_calls, days=days, dates=held.dates)
        document = Document("Cover call list", "csv", make_calls, privacy)
    office = workspace().districts.office(view["district"])
    data = ReportData(scenario, Preferences(**view["preferences"]), office=office)
    follow_printing(view, document, data, f"{document.title} for {held.dates[0]}")


def _cover_card(held: HeldCover, display: Preferences) -> html.Section:
    """Build one cover's heading, buttons and figures."""

    def button(action: str, label: str, **properties: Any) -> dmc.Button:
        identity = {"cover": held.cover.id, "from": held.dates[0].isoformat(), "action": action}
        return dmc.Button(label, id=identity, size="xs", **properties)

    heading = html.H3(f"{out_text(list(held.cover.buses))}: {dates_text(held.dates)}")
    buttons = [button("cancel", "Cancel this cover", variant="subtle", color="red")]
    if held.is_outdated:
        body: list[Any] = [dmc.Alert(OUTDATED, color="red", p="xs")]
    else:
        scenario, days = cover_details(service(), held)
        tag = privacy_tag(privacy_of(scenario.district))
        buttons[:0] = (
            *(button(*paper, variant="default", rightSection=tag) for paper in PAPERS.items()),
            button("map", "Show on the map", variant="default"),
        )
        body = [part for day in days for part in _day_figures(scenario, day, display)]
    if held.cover.author:
        body.insert(0, html.Div(f"Covered by {held.cover.author}", className="help"))
    return html.Section([dmc.Group([heading, *buttons], gap="xs"), *body])


def _day_figures(scenario: Scenario, day: CoveredDay, display: Preferences) -> list[Any]:
    """Build the sentences and the table of changed trips for one kind of day."""
    rows = trip_rows(day, scenario.district.only(day.day), display)
    head = html.Thead(html.Tr([html.Th(heading) for heading in TRIP_HEADINGS]))
    body = html.Tbody([html.Tr([html.Td(cell) for cell in row]) for row in rows])
    title = [] if day.day == EVERY_DAY else [html.H4(day.day.title)]
    sentences = html.Ul([html.Li(sentence) for sentence in cover_sentences(day, scenario.district)])
    return [*title, sentences, html.Table([head, body])]
