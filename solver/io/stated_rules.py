"""The last columns of visits.csv, which state the rules that its routes were made under."""

import math

from solver.io.tables import Table
from solver.model.errors import InputError
from solver.model.rules import Rules

LOOSEST_OF = {"max_ride_minutes": max, "spare_minutes": min, "on_time_percent": min}
RULE_COLUMNS = *LOOSEST_OF, "curb_side"
"""Each is named for its rule. These are the rules that routes can also keep by chance."""
YES_OR_NO = dict.fromkeys(["yes", "y", "true", "x", "1"], True) | dict.fromkeys(
    ["no", "n", "false", "0"], False
)


def rule_cells(rules: Rules) -> tuple[str, ...]:
    """Return a row's cells for `RULE_COLUMNS`."""
    numbers = (repr(float(getattr(rules, name))).removesuffix(".0") for name in LOOSEST_OF)
    return *numbers, "yes" if rules.curb_side else "no"


def read_stated_rules(table: Table) -> dict[str, float]:
    """Return the rules that a table of routes states, by name. Where rows differ, the loosest.

    Raises `InputError` for a cell that is no value of its rule.
    """
    (_, headings), *numbered_rows = table.rows
    stated: dict[str, float] = {}
    seen = set()
    for number, cells in numbered_rows:
        for name, text in zip(map(str.lower, headings), cells, strict=False):
            if name not in RULE_COLUMNS or not text or (name, text) in seen:
                continue
            seen.add((name, text))
            try:
                value = _read_value(name, text)
            except ValueError as error:
                raise InputError(
                    f'{table.name}, row {number}: the "{name}" column {error}, or be empty.'
                ) from None
            stated[name] = LOOSEST_OF.get(name, min)(value, stated.get(name, value))
    return stated


def _read_value(name: str, text: str) -> float:
    if name not in LOOSEST_OF:
        if text.lower() not in YES_OR_NO:
            raise ValueError("must say yes or no")
        return YES_OR_NO[text.lower()]
    try:
        value = float(text.removesuffix("%"))
    except ValueError:
        value = math.nan
    setting = Rules.describe()[name]
    least, most = setting.low or 0, setting.high or math.inf
    if not least <= value <= most:
        raise ValueError(f"must have a number from {least:g} to {most:g}")
    return value
