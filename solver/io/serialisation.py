"""Districts and scenarios as versioned JSON, for plan folders and the workspace alike.

The fields of the model's classes are the format. A new field needs a default; any other change
needs a new version and a function in `migrations.py`.
"""

import json
from collections.abc import Callable
from typing import Any, TypeVar

from pydantic import TypeAdapter

from solver.io.migrations import district_from_v1, scenario_from_v1
from solver.model.district import District
from solver.model.errors import InputError
from solver.model.scenario import Scenario

FORMAT_VERSION = 2

Stored = TypeVar("Stored", District, Scenario)


_ADAPTERS: dict[type, TypeAdapter[Any]] = {kind: TypeAdapter(kind) for kind in (District, Scenario)}
_FROM_V1: dict[type, Callable[[Any], Any]] = {
    District: district_from_v1,
    Scenario: scenario_from_v1,
}


def serialise(value: District | Scenario) -> bytes:
    """JSON that names its format and version."""
    head = {"format": f"bellroute-{type(value).__name__.lower()}", "version": FORMAT_VERSION}
    return b'%s, "content": %s}' % (
        json.dumps(head)[:-1].encode(),
        _ADAPTERS[type(value)].dump_json(value),
    )


def deserialise(kind: type[Stored], data: bytes, name: str) -> Stored:
    """Read what this or an earlier release serialised. `name` is for the refusal."""
    noun = kind.__name__.lower()
    try:
        document = json.loads(data)
        if document["format"] != f"bellroute-{noun}":
            raise ValueError(document["format"])
        if document["version"] <= FORMAT_VERSION:
            value: Stored = _ADAPTERS[kind].validate_python(document["content"])
            if document["version"] == 1:
                value = _FROM_V1[kind](value)
            return value
    except (ValueError, KeyError, TypeError, RecursionError):
        raise InputError(f"{name}: it is not a Bellroute {noun}, or it is damaged.") from None
    raise InputError(f"{name}: a newer Bellroute wrote it. Upgrade Bellroute to open it.")
