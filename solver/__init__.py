"""Bellroute's public API. Whatever is not named here is internal, and may change."""

from solver.evaluation.measures import summarise
from solver.io.plan_folder import read_plan, write_plan
from solver.io.reading import read_district
from solver.model.errors import InputError
from solver.model.rules import Rules
from solver.model.search import Search
from solver.scenarios.lower_bound import lower_bound
from solver.scenarios.verification import check
from solver.solve import solve
from solver.travel.streets.extract import add_streets

__all__ = [
    "InputError",
    "Rules",
    "Search",
    "add_streets",
    "check",
    "lower_bound",
    "read_district",
    "read_plan",
    "solve",
    "summarise",
    "write_plan",
]
