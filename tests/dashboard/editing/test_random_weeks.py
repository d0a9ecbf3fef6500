"""Long runs of random edits on weeks, without the solves that `test_two_planners.py` mixes in."""

import os

import numpy as np
import pytest

from solver import InputError, Rules, solve
from solver.commands.apply import apply_command
from solver.commands.command import Context
from solver.evaluation.check import find_faults
from solver.evaluation.roster_check import STORED_RIDES
from solver.model.keys import fresh_keys
from solver.scenarios.keying import with_keys
from solver.travel import travel_for
from tests.dashboard.editing.random_commands import (
    district_commands,
    pick,
    random_district,
    stop_commands,
    student_commands,
    trip_commands,
    week_commands,
    with_random_week,
)
from tests.dashboard.editing.test_two_planners import (
    SEARCH,
    check_reported_faults,
    check_reported_rides,
)
from tests.dashboard.editing.week_checks import (
    check_no_bus_is_in_two_places,
    check_whole_week,
    every_date,
    on_date,
)


@pytest.mark.parametrize("seed", range(int(os.environ.get("BELLROUTE_SEQUENCES", 8))))
def test_every_edit_leaves_a_whole_checked_week_and_reports_what_it_changed(seed):
    rng = np.random.default_rng(seed)
    district = with_random_week(rng, random_district(rng, has_roster=seed % 4 != 3))
    rules = Rules(capacity=8, max_walk_miles=0.12, max_stop_students=6)
    before = with_keys(solve(district, rules, SEARCH), None, fresh_keys("first"))
    for step in range(20):
        day = pick(rng, before.district.days)
        options = district_commands(rng, before, None) + week_commands(rng, before.district)
        options += (student_commands if district.roster else stop_commands)(rng, before)
        if before.plan.only(day).buses:
            options += trip_commands(rng, before.on(day)) * 2
        command = pick(rng, options)
        try:
            outcome = apply_command(command, before, Context(f"step {step}", day=day))
        except InputError:
            continue
        after, effect = outcome.after, outcome.effect
        if not after.has_plan:
            continue
        check_whole_week(after)
        check_no_bus_is_in_two_places(after)
        for date in every_date(before, after):
            check_reported_rides(date, before, after, effect)
            check_reported_faults(on_date(before, date), on_date(after, date), effect)
        faults = find_faults(after.district, rules, travel_for(after.district, rules), after.plan)
        assert list(after.broken_rules) == faults
        assert not [fault for fault in faults if fault.kind in (STORED_RIDES, "roster")]
        before = after
