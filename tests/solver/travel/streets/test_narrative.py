from solver.travel.interface import DrivingDirection
from solver.travel.streets.narrative import directions_from


def step(kind, instruction, street, kilometers=1):
    return {
        "type": kind,
        "instruction": instruction,
        "street_names": [street],
        "length": kilometers,
    }


def test_a_run_of_continues_is_one_line_that_ends_with_the_last_street():
    steps = [
        step(10, "Turn right onto Ash St.", "Ash St"),
        step(8, "Continue on Beech St.", "Beech St"),
        step(8, "Continue on Cedar St.", "Cedar St", 0.5),
        step(15, "Turn left onto Elm St.", "Elm St"),
    ]
    assert directions_from(steps, is_moving=True) == [
        DrivingDirection("Turn right onto Ash St. Continue onto Cedar St.", 2500),
        DrivingDirection("Turn left onto Elm St.", 1000),
    ]


def test_a_roundabout_is_called_one_whatever_its_name():
    steps = [step(26, "Enter Ash St and take the 3rd exit onto Elm St.", "Ash St")]
    [direction] = directions_from(steps, is_moving=True)
    assert direction.instruction == "Enter the roundabout and take the 3rd exit onto Elm St."
