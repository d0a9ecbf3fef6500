"""Write and read scenarios as versioned JSON, for plan folders and the workspace alike.

The fields of the model's classes are the format. A new field needs a default; any other change
needs a new version and a step in `migrations/`.
"""

import json
from codecs import BOM_UTF8
from dataclasses import replace

from pydantic import TypeAdapter, ValidationError
from pydantic_core import from_json

from solver.io.migrations import migrate
from solver.model.district import District
from solver.model.errors import InputError
from solver.model.placement_fingerprint import placement_fingerprint, with_placement_fingerprint
from solver.model.remembering import ForEach
from solver.model.scenario import Scenario
from solver.model.student import Student

FORMAT = "bellroute-scenario"
FORMAT_VERSION = 3

_SCENARIO = TypeAdapter(Scenario)
_json_of_each_student = ForEach[Student, bytes](TypeAdapter(Student).dump_json)
_ROSTER_START = b'"roster":{"students":['
"""No text can hold this, since its quotation marks would be escaped."""


def serialize(scenario: Scenario) -> bytes:
    """Encode a scenario as JSON that states its format and version."""
    header = json.dumps({"format": FORMAT, "version": FORMAT_VERSION}).removesuffix("}")
    return b'%s, "content": %s}' % (header.encode(), _content(scenario))


def _content(scenario: Scenario) -> bytes:
    """Encode a scenario as `dump_json` does, reusing the JSON of students who were seen before."""
    district, filed = scenario.district, scenario.district.as_loaded
    rosters = [each.roster for each in (district, filed) if each and each.roster]
    emptied = replace(_without_students(district), as_loaded=filed and _without_students(filed))
    first, *others = _SCENARIO.dump_json(replace(scenario, district=emptied)).split(_ROSTER_START)
    if len(others) != len(rosters):
        return _SCENARIO.dump_json(scenario)
    parts = [first]
    for roster, rest in zip(rosters, others, strict=True):
        parts += _ROSTER_START, b",".join(_json_of_each_student(roster.students)), rest
    return b"".join(parts)


def _without_students(district: District) -> District:
    return replace(district, roster=district.roster and replace(district.roster, students=()))


def deserialize(data: bytes, name: str) -> Scenario:
    """Decode a scenario that this or an earlier release serialized.

    Raises an `InputError` that begins with `name` if it is damaged or from a newer release.
    """
    try:
        document = from_json(data.removeprefix(BOM_UTF8))  # `json` would take half a character.
        if document["format"] != FORMAT:
            raise ValueError(document["format"])
        if document["version"] <= FORMAT_VERSION:
            migrate(document["content"], document["version"], FORMAT_VERSION)
            return _with_placing_premises(_SCENARIO.validate_python(document["content"]))
    except ValidationError as error:
        path = ".".join(map(str, error.errors()[0]["loc"]))[:100] or "content"
        raise InputError(
            f"{name}: it is damaged. The value at {path} is missing or cannot be used."
        ) from None
    except (ValueError, LookupError, TypeError, AttributeError, ArithmeticError):
        raise InputError(f"{name}: it is not a Bellroute scenario, or it is damaged.") from None
    raise InputError(f"{name}: it was saved by a newer Bellroute. Upgrade Bellroute to open it.")


def _with_placing_premises(scenario: Scenario) -> Scenario:
    """Fill in the hash that a scenario converted from an older file format lacks.

    It is a hash of the data and rules that the roster's stops were chosen for, which later shows
    whether they are out of date. The conversion leaves it None, since it cannot hash today's model.
    """
    roster = scenario.district.roster
    if not (roster and roster.placement) or roster.placement.premises is not None:
        return scenario
    premises = placement_fingerprint(scenario.district, scenario.rules)
    return replace(scenario, district=with_placement_fingerprint(scenario.district, premises))
