"""Bring a stored scenario up to a later format, as raw JSON and before it is validated.

A migration imports nothing from today's model, so the model is free to change. It writes out the
defaults of the release that it starts from, since later releases may have others.
"""

from typing import Any

from solver.io.migrations.from_v1 import from_v1
from solver.io.migrations.from_v2 import from_v2

STEPS = {1: from_v1, 2: from_v2}
"""The function that takes a scenario from each version to the next. It changes it in place."""


def migrate(scenario: dict[str, Any], version: int, target: int) -> None:
    """Change a scenario's raw JSON in place, from format `version` to format `target`."""
    for step in range(version, target):
        STEPS[step](scenario)
