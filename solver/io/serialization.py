"""Scenarios as versioned JSON, for plan folders and the workspace alike.

The fields of the model's classes are the format. A new field needs a default; any other change
needs a new version and a step in `migrations/`.
"""

import json
from dataclasses import replace

from pydantic import TypeAdapter

from solver.io.migrations import migrate
from solver.model.errors import InputError
from solver.model.placing_premises import placing_premises, with_premises
from solver.model.scenario import Scenario

FORMAT = "bellroute-scenario"
FORMAT_VERSION = 3

_SCENARIO = TypeAdapter(Scenario)


def serialize(scenario: Scenario) -> bytes:
    """JSON that names its format and version."""
    head = json.dumps({"format": FORMAT, "version": FORMAT_VERSION})
    return b'%s, "content": %s}' % (head[:-1].encode(), _SCENARIO.dump_json(scenario))


def deserialize(data: bytes, name: str) -> Scenario:
    """Read what this or an earlier release serialized. `name` is for the refusal."""
    try:
        document = json.loads(data)
        if document["format"] != FORMAT:
            raise ValueError(document["format"])
        if document["version"] <= FORMAT_VERSION:
            migrate(document["content"], document["version"], FORMAT_VERSION)
            return _with_placing_premises(_SCENARIO.validate_python(document["content"]))
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
        raise InputError(f"{name}: it is not a Bellroute scenario, or it is damaged.") from None
    raise InputError(f"{name}: a newer Bellroute wrote it. Upgrade Bellroute to open it.")


def _with_placing_premises(scenario: Scenario) -> Scenario:
    """A migration cannot hash today's model, so it leaves the stops' premises to be filled in."""
    roster = scenario.district.roster
    if not (roster and roster.placement) or roster.placement.premises is not None:
        return scenario
    premises = placing_premises(scenario.district, scenario.rules)
    return replace(scenario, district=with_premises(scenario.district, premises))
