"""The rules and the search settings as a form."""

from typing import Any

import dash_mantine_components as dmc
from dash import ALL, ClientsideFunction, Input, State, clientside_callback, html

from dashboard.panels.controls import field, fill_fields, group_values
from dashboard.panels.weights import WEIGHTS, weight_sliders
from dashboard.state.settings import form_values, weight_triples
from solver.model.rules import Rules
from solver.model.scenario import Scenario
from solver.model.search import BELL_SETTINGS, PRIORITIES, Search
from solver.model.settings import Settings

SHOWN_ELSEWHERE = *WEIGHTS, *BELL_SETTINGS, *PRIORITIES, "spare_minutes", "effort"


def form_fields(kind: type[Input] | type[State]) -> list[Any]:
    """Every control of the form, as a callback's inputs or states."""
    return [
        *(
            kind({"group": group, "name": ALL, "holds": holds}, holds)
            for group in ("rules", "search")
            for holds in ("value", "checked")
        ),
        kind({"group": "weight", "name": ALL}, "value"),
    ]


def read_form(arguments: list[Any]) -> tuple[Rules, Search]:
    triples = weight_triples(group_values("weight", arguments))
    return Rules(**group_values("rules", arguments)), Search(
        **group_values("search", arguments), **triples
    )


def fill_form(scenario: Scenario) -> None:
    """Put a scenario's settings for its next solve in the form, from inside any callback."""
    fill_fields(form_values(scenario))


def rules_panel(rules: Rules) -> dmc.Stack:
    return dmc.Stack(
        [*_fields("rules", rules, advanced=False), _advanced("rules", rules)], gap="xs"
    )


def weights_panel(search: Search) -> dmc.Stack:
    return dmc.Stack([weight_sliders(search), _advanced("search", search)], gap=6)


def _fields(group: str, settings: Settings, *, advanced: bool) -> list[Any]:
    return [
        field(group, about, getattr(settings, name))
        for name, about in settings.describe().items()
        if about.advanced == advanced and name not in SHOWN_ELSEWHERE
    ]


def _advanced(group: str, settings: Settings) -> html.Details:
    fields = dmc.Stack(_fields(group, settings, advanced=True), gap="xs", mt="xs")
    return html.Details(
        [html.Summary("Advanced"), fields], id=f"advanced-{group}", className="advanced"
    )


clientside_callback(
    ClientsideFunction("settings", "fill"), Input("form-values", "data"), prevent_initial_call=True
)
clientside_callback(
    ClientsideFunction("settings", "changed"), *form_fields(Input), prevent_initial_call=True
)
