"""Random weeks go through the command line, and are judged from their files alone.

Set BELLROUTE_WEEKS to draw more of them.
"""

import os

import pytest

from solver.model.days import Day
from tests import weeks
from tests.districts import minute_rules, run_command
from tests.week_files.inputs import flags_for, write_inputs
from tests.week_files.judge import Limits, judge

WEEKS = int(os.environ.get("BELLROUTE_WEEKS", 16))
RARE_SEEDS = 21, 54
"""A school that is shut on Friday, and a family that fits in one van only on a special day."""
SEARCH = "--iterations", 300, "--threads", 1


class Run:
    """A district's input files, and the commands that are run on them."""

    def __init__(self, town, rules, folder):
        self.inputs, self.folder = folder / "district", folder
        write_inputs(town, self.inputs)
        self.flags = flags_for(rules)
        if town.roster:
            self.flags += (
                ["--place-stops"] if town.roster.places_stops else ["--answer", "stops=addresses"]
            )
        if any(school.on(Day("F")).is_closed for school in town.real_schools):
            self.flags += "--answer", "no-bells.fri=closed"
        self.limits = Limits(
            seats=rules.capacity,
            is_euclidean=rules.distance == "euclidean",
            afternoon_wait=60 * rules.afternoon_wait_minutes,
            loading=60 * rules.loading_minutes,
            layover=60 * rules.spare_minutes,
            shared_wait=60 * rules.shared_wait_minutes,
        )

    def command(self, name, *flags):
        result = run_command(name, self.inputs, *self.flags, *flags)
        assert result.exit_code == 0, result.output
        return result.output

    def judged_plan(self, name, out, *flags):
        """Run a command that writes a plan, which both the judge and `check` must accept."""
        plan = self.folder / out
        assert "Broken rule" not in (output := self.command(name, "--out", plan, *flags)), output
        judge(self.inputs, plan, self.limits)
        assert "The plan is valid" in self.command("check", "--plan", plan)
        return plan


@pytest.mark.parametrize("seed", sorted({*range(WEEKS), *RARE_SEEDS}))
def test_every_ride_is_served_on_its_days_and_no_bus_is_in_two_places(seed, tmp_path):
    run = Run(*weeks.random_week(seed), tmp_path)
    solved = run.judged_plan("solve", "solved", *SEARCH, "--seed", seed)
    run.judged_plan("import", "imported", "--plan", solved)


@pytest.mark.parametrize("seed", range(WEEKS // 2))
def test_so_it_is_after_an_update_for_new_bells_and_riders(seed, tmp_path):
    town, rules = weeks.random_week(seed)
    solved = tmp_path / "solved"
    Run(town, rules, tmp_path).command("solve", "--out", solved, *SEARCH)
    changed = weeks.with_early_wednesday(town, hours=1.5)
    if town.roster:
        first, *others = town.roster.students
        moved = weeks.with_second_home(first, (1.5, 2.5), "T")
        changed = weeks.with_students(
            changed, [moved, *others], places_stops=town.roster.places_stops
        )
    Run(changed, rules, tmp_path).judged_plan("solve", "updated", "--update", solved)


@pytest.mark.parametrize(
    ("name", "old", "new"),
    [
        ("visits.csv", ",MTW\r", ",MT\r"),
        ("visits.csv", ",15:00:00,", ",14:00:00,"),
        ("assignments.csv", ",RF\r", ",WRF\r"),
        ("assignments.csv", ",RF\r", ",R\r"),
    ],
)
def test_the_judge_notices_a_wrong_day_or_time(name, old, new, tmp_path):
    run = Run(weeks.two_homes(), minute_rules(), tmp_path)
    plan = run.judged_plan("solve", "solved", *SEARCH)
    data = (plan / name).read_bytes()
    assert old.encode() in data
    (plan / name).write_bytes(data.replace(old.encode(), new.encode(), 1))
    with pytest.raises((AssertionError, ValueError, KeyError)):
        judge(run.inputs, plan, run.limits)
