"""Bellroute's public API. Whatever is not named here is internal, and may change."""

from solver.analysis.measures import summarise
from solver.files.plan_folder import read_plan, write_plan
from solver.files.reading import read_district
from solver.model.errors import InputError
from solver.model.rules import Rules
from solver.model.search import Search
from solver.proving import lower_bound
from solver.solve import solve
from solver.streets.adding import add_streets
from solver.verify import check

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
