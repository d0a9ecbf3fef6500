"""Bellroute's public API. Whatever is not named here is internal, and may change.

Each name is imported when it is first used, since the solver's libraries take a second to load.
"""

import sys
from importlib import import_module
from types import ModuleType
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from solver.cover.changes import cover_changes
    from solver.cover.stage import cover
    from solver.evaluation.measures import summarise
    from solver.evaluation.safety_review import safety_review
    from solver.io.closures import close_streets
    from solver.io.exports.frames import to_frames
    from solver.io.plan_folder import read_plan, write_plan
    from solver.io.road_layers import add_crossings, add_sidewalks
    from solver.model.errors import InputError
    from solver.model.rules import Rules
    from solver.model.search import Search
    from solver.reports.cover_folder import write_cover
    from solver.scenarios.imports import import_plan
    from solver.scenarios.improve_today import improve_today
    from solver.scenarios.lower_bound import lower_bound
    from solver.scenarios.on_time_cost import on_time_cost
    from solver.scenarios.trade_off import trade_off
    from solver.scenarios.verification import check
    from solver.scenarios.ways_to_save import ways_to_save
    from solver.solve import solve
    from solver.students.additions import add_addresses, add_approved_stops, add_hazards
    from solver.students.district_files import read_district
    from solver.students.locating import add_streets

__all__ = [
    "InputError",
    "Rules",
    "Search",
    "add_addresses",
    "add_approved_stops",
    "add_crossings",
    "add_hazards",
    "add_sidewalks",
    "add_streets",
    "check",
    "close_streets",
    "cover",
    "cover_changes",
    "import_plan",
    "improve_today",
    "lower_bound",
    "on_time_cost",
    "read_district",
    "read_plan",
    "safety_review",
    "solve",
    "summarise",
    "to_frames",
    "trade_off",
    "ways_to_save",
    "write_cover",
    "write_plan",
]

_MODULE_OF_NAME = {
    "InputError": "solver.model.errors",
    "Rules": "solver.model.rules",
    "Search": "solver.model.search",
    "add_addresses": "solver.students.additions",
    "add_approved_stops": "solver.students.additions",
    "add_crossings": "solver.io.road_layers",
    "add_hazards": "solver.students.additions",
    "add_sidewalks": "solver.io.road_layers",
    "add_streets": "solver.students.locating",
    "check": "solver.scenarios.verification",
    "close_streets": "solver.io.closures",
    "cover": "solver.cover.stage",
    "cover_changes": "solver.cover.changes",
    "import_plan": "solver.scenarios.imports",
    "improve_today": "solver.scenarios.improve_today",
    "lower_bound": "solver.scenarios.lower_bound",
    "on_time_cost": "solver.scenarios.on_time_cost",
    "read_district": "solver.students.district_files",
    "read_plan": "solver.io.plan_folder",
    "safety_review": "solver.evaluation.safety_review",
    "solve": "solver.solve",
    "summarise": "solver.evaluation.measures",
    "to_frames": "solver.io.exports.frames",
    "trade_off": "solver.scenarios.trade_off",
    "ways_to_save": "solver.scenarios.ways_to_save",
    "write_cover": "solver.reports.cover_folder",
    "write_plan": "solver.io.plan_folder",
}


class _LazyPackage(ModuleType):
    """The `solver` package, which imports each public name from its module on first use."""

    def __getattr__(self, name: str) -> Any:
        if name not in _MODULE_OF_NAME:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module(_MODULE_OF_NAME[name]), name)

    def __setattr__(self, name: str, value: Any) -> None:
        # Importing the module `solver.solve` would otherwise hide the function of that name.
        hides_public_name = name in _MODULE_OF_NAME and isinstance(value, ModuleType)
        if not hides_public_name:
            super().__setattr__(name, value)

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *__all__]


sys.modules[__name__].__class__ = _LazyPackage
