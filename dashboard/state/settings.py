"""A scenario's settings for its next solve, as the sidebar's form holds them."""

from typing import Any

from dashboard.jobs.trials import answers_at_once
from solver.model.scenario import Scenario
from solver.model.search import BELL_SETTINGS, WEIGHT_FORMS, Search
from solver.model.settings import Setting

NOT_FIELDS = *WEIGHT_FORMS, *BELL_SETTINGS
"""The search settings that have no field of their own in the form."""


def form_values(scenario: Scenario) -> dict[str, dict[str, Any]]:
    """Give each field's value by group and name.

    Where a slider's move makes a trial, that keeps the weights. Otherwise the page saves them.
    """
    rules, search = scenario.next_settings
    values = {
        group: {
            name: field_value(about, getattr(settings, name))
            for name, about in settings.describe().items()
            if name not in NOT_FIELDS
        }
        for group, settings in (("rules", rules), ("search", search))
    }
    saves = {"weight": not answers_at_once(scenario.district)}
    return {**values, "weight": weight_values(search), "saves": saves}


def field_value(about: Setting, value: Any) -> Any:
    if isinstance(value, tuple):
        return ", ".join(map(str, value))
    return "" if value is None and not about.choices else value


def weight_values(search: Search) -> dict[str, float]:
    return {
        f"{kind}-{index}": getattr(search, kind)[index]
        for kind in WEIGHT_FORMS
        for index in range(3)
    }


def weight_triples(weights: dict[str, Any]) -> dict[str, Any]:
    """Turn the six boxes' values into the search's α and γ."""
    return {kind: [weights[f"{kind}-{index}"] for index in range(3)] for kind in WEIGHT_FORMS}
