"""Seeded solves give the plans that they gave before, so that no refactoring changes one unseen.

After a change that is meant to give other plans, run this file as a script to pin the new ones.
"""

import hashlib
import json
from pathlib import Path

import numpy as np
import pytest

from dashboard.paths import SAMPLE
from solver import Rules, Search, read_district, solve
from solver.generate.uniform import uniform_district
from solver.io.plan_folder import plan_files
from tests.districts import random_case
from tests.solver.students.rosters import random_roster

PINS = Path(__file__).with_name("pinned_plans.json")
SEEDED = Search(iterations=1500, threads=1, cooling=0.7, seed=5)


def mixed_case(seed, *, has_roster=False):
    district, rules, _ = random_case(seed, most_stops=20, real_fleet=True)
    if has_roster:
        district = random_roster(district, np.random.default_rng(seed))
    return district, rules, SEEDED


CASES = {
    "town": lambda: (read_district(SAMPLE), Rules(), SEEDED),
    "county": lambda: (read_district(SAMPLE.with_name("tamarack_county")), Rules(), SEEDED),
    "new bells": lambda: (uniform_district(6, 90, 1), Rules(), SEEDED.replace(shift_bells=15)),
    **{f"mixed {seed}": lambda seed=seed: mixed_case(seed) for seed in range(4)},
    **{f"roster {seed}": lambda seed=seed: mixed_case(seed, has_roster=True) for seed in range(6)},
}


def pin_of(name):
    """The plan's bus count, and a hash of its visits and of its students' rides."""
    scenario = solve(*CASES[name]())
    files = plan_files(scenario)
    tables = files["visits.csv"] + files.get("assignments.csv", b"")
    return [scenario.plan.fleet, hashlib.sha256(tables).hexdigest()[:16]]


@pytest.mark.parametrize("name", CASES)
def test_a_seeded_solve_gives_its_pinned_plan(name):
    assert pin_of(name) == json.loads(PINS.read_text())[name]


if __name__ == "__main__":
    lines = (f'  "{name}": {json.dumps(pin_of(name))}' for name in CASES)
    PINS.write_text("{\n" + ",\n".join(lines) + "\n}\n")
