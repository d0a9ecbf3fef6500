"""Write and read scenarios as versioned JSON, for plan folders and the workspace alike.

The fields of the model's classes are the format. A new field needs a default; any other change
needs a new version and a step in `migrations/`.
"""

import json
from dataclasses import replace

from pydantic import TypeAdapter

from solver.io.migrations import migrate
from solver.model.errors import InputError
from solver.model.placement_fingerprint import placement_fingerprint, with_placement_fingerprint
from solver.model.scenario import Scenario

FORMAT = "bellroute-scenario"
FORMAT_VERSION = 3

_SCENARIO = TypeAdapter(Scenario)


def serialize(scenario: Scenario) -> bytes:
    """Encode a scenario as JSON that states its format and version."""
    header = json.dumps({"format": FORMAT, "version": FORMAT_VERSION}).removesuffix("}")
    return b'%s, "content": %s}' % (header.encode(), _SCENARIO.dump_json(scenario))


def deserialize(data: bytes, name: str) -> Scenario:
    """Decode a scenario that this or an earlier release serialized.

    Raises an `InputError` that begins with `name` if it is damaged or from a newer release.
    """
    try:
        document = json.loads(data)
        if document["format"] != FORMAT:
            raise ValueError(document["format"])
        if document["version"] <= FORMAT_VERSION:
            migrate(document["content"], document["version"], FORMAT_VERSION)
            return _with_placing_premises(_SCENARIO.validate_python(document["content"]))
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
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
