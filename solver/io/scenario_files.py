"""Open a scenario from a file. Anyone may have changed it, so it is tested like any other input."""

from itertools import chain
from pathlib import Path

from solver.io import limits
from solver.io.scenario_limits import refuse_too_large, unusable_values
from solver.io.scenario_references import broken_references
from solver.io.serialization import deserialize
from solver.io.tables.archive import GZIP_MARK, ZIP_MARK
from solver.model.errors import InputError
from solver.model.scenario import Scenario


def read_scenario_file(file: Path) -> Scenario:
    """Read a file for `open_scenario`, unless it is too large."""
    try:
        with file.open("rb") as stream:
            is_too_large = file.stat().st_size > limits.SCENARIO_BYTES
            data = b"" if is_too_large else stream.read(limits.SCENARIO_BYTES)
    except OSError as error:
        raise InputError(f"{file}: it cannot be read ({error.strerror}).") from None
    if is_too_large:
        limit = f"{limits.SCENARIO_BYTES // 10**6:,} MB"
        raise InputError(f"{file}: it is over the limit of {limit} for a scenario.")
    return open_scenario(data, str(file))


def open_scenario(data: bytes, name: str) -> Scenario:
    """Decode a scenario with a plan. Its list of broken rules is still only what the file claims.

    Raises an `InputError` that begins with `name` if it is over a limit, holds a value that no
    table could give, or names something that it lacks.
    """
    if data.startswith((ZIP_MARK, GZIP_MARK)):
        raise InputError(f"{name}: it is an archive. Unzip it, and open the folder that it holds.")
    scenario = deserialize(data, name)
    if not scenario.has_plan:
        raise InputError(f"{name}: it holds no plan. Solve the scenario, and export it again.")
    try:
        for district in filter(None, (scenario.district, scenario.district.as_loaded)):
            refuse_too_large(district)
    except InputError as error:
        raise InputError(f"{name}: {error}") from None
    if problem := next(chain(unusable_values(scenario), broken_references(scenario)), None):
        raise InputError(f"{name}: it is damaged. {problem} Export it again, or use another copy.")
    return scenario
