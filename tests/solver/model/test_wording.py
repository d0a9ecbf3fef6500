import pytest

from solver.model.rules import Rules
from solver.model.search import Search
from solver.model.wording import choice_label, clock_with_seconds, delay_text, duration_text


@pytest.mark.parametrize(
    ("value", "label"),
    [("kilometres", "Kilometers"), ("metres", "Meters"), ("am", "Morning"), ("a4", "A4")],
)
def test_a_choice_is_shown_in_american_words(value, label):
    assert choice_label(value) == label


@pytest.mark.parametrize(
    ("seconds", "text"),
    [(0.02, "1 second"), (59, "59 seconds"), (59.7, "1 minute"), (102.5, "2 minutes")],
)
def test_a_delay_is_in_seconds_only_under_a_minute_and_is_never_zero(seconds, text):
    assert delay_text(seconds) == text


@pytest.mark.parametrize(
    ("seconds", "text"),
    [(0, "0 seconds"), (2700, "45 minutes"), (61, "1 minute 1 second"), (-30, "-30 seconds")],
)
def test_a_duration_leaves_out_a_part_that_is_zero(seconds, text):
    assert duration_text(seconds) == text


@pytest.mark.parametrize(
    ("seconds", "text"),
    [(56_202, "3:36:42 PM"), (12 * 3600, "12:00 PM"), (-600, "11:50 PM (-1 d)")],
)
def test_a_clock_time_shows_seconds_only_if_it_has_some(seconds, text):
    assert clock_with_seconds(seconds) == text


def test_no_two_settings_of_a_solve_have_the_same_label():
    labels = [setting.label for group in (Rules, Search) for setting in group.describe().values()]
    assert len(set(labels)) == len(labels)
