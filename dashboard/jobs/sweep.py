"""From a run's request to the cells of its sweep."""

from typing import Any

from solver.model.district import District
from solver.model.rules import Rules
from solver.model.search import Search
from solver.scenarios.sweep import Cell, rule_cells, weight_cells


def cells_of(district: District, request: dict[str, Any]) -> list[Cell]:
    rules, search, asked = Rules(**request["rules"]), Search(**request["search"]), request["sweep"]
    if asked["kind"] == "weights":
        return weight_cells(rules, search, asked["sets"][0], asked["sets"][1], asked["seeds"])
    return rule_cells(district, rules, search, asked["kind"], asked["span"], asked["seeds"])
