"""Describe the rules that really bind plans, since a school's own value overrules a setting."""

from collections.abc import Sequence
from typing import Any

from solver.model.rules import WALK_RULES, Rules
from solver.model.scenario import Scenario
from solver.model.settings import Settings
from solver.model.wording import choice_label
from solver.scenarios.school_rules import SCHOOL_FIELD_BY_RULE, unused_rules, value_at_school

NOT_USED = "Not used"


def rules_in_force(scenarios: Sequence[Scenario]) -> list[dict[str, str]]:
    """Map each rule's label to its value as text, for each of the scenarios being compared.

    A rule that differs from school to school is given as a range. Where equal ranges could hide a
    difference, each school also gets a label of its own.
    """
    descriptions = [_described_rules(scenario) for scenario in scenarios]
    for rule in SCHOOL_FIELD_BY_RULE:
        setting = Rules.describe()[rule]
        texts = {description[setting.label] for description in descriptions}
        if len(texts) > 1 or not texts.pop().endswith("by school"):
            continue
        for description, scenario in zip(descriptions, scenarios, strict=True):
            for school in scenario.district.served_schools:
                value = _value_text(value_at_school(school, scenario.rules, rule))
                description[f"{setting.label} at {school.name}"] = f"{value} {setting.unit}"
    return descriptions


def _described_rules(scenario: Scenario) -> dict[str, str]:
    district, rules = scenario.district, scenario.rules
    settings, texts = rules.describe(), described_settings(rules)
    for rule in unused_rules(district):
        texts[settings[rule].label] = NOT_USED
    for rule in SCHOOL_FIELD_BY_RULE:
        if district.roster or rule not in WALK_RULES:
            values = {value_at_school(school, rules, rule) for school in district.served_schools}
            span = " to ".join(map(_value_text, sorted({min(values), max(values)})))
            ending = " by school" if len(values) > 1 else ""
            texts[settings[rule].label] = f"{span} {settings[rule].unit}{ending}"
    return texts


def described_settings(settings: Settings) -> dict[str, str]:
    """Map each setting's label to its value as text, with its unit."""
    texts = {}
    for name, setting in settings.describe().items():
        space = "" if setting.unit in ("", "%") else " "
        texts[setting.label] = _value_text(getattr(settings, name)) + space + setting.unit
    return texts


def _value_text(value: Any) -> str:
    """Format a setting's value for a table cell. One that is not set is a dash."""
    if isinstance(value, tuple):
        return " : ".join(map(_value_text, value))
    if value is None:
        return "–"
    if isinstance(value, bool):
        return "Yes" if value else "No"
    return choice_label(value) if isinstance(value, str) else f"{value:.10g}"
