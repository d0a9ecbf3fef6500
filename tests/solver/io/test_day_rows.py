"""Merging each day's rows into the week's."""

from collections import Counter

from hypothesis import given
from hypothesis import strategies as st

from solver.io.day_rows import merged_rows
from solver.model.days import Day

DAYS = Day("MR"), Day("TF"), Day("W")


def merged(*rows_by_day):
    return [
        (row, day.weekdays) for row, day in merged_rows(list(zip(DAYS, rows_by_day, strict=True)))
    ]


def test_days_share_a_row_even_if_each_shares_it_with_a_different_one():
    assert merged("ac", "bd", "bc") == [("a", "MR"), ("b", "TWF"), ("c", "MWR"), ("d", "TF")]


@given(st.tuples(*[st.lists(st.integers(0, 5))] * 3))
def test_one_letter_gives_that_days_rows_in_order(rows_by_day):
    rows = merged(*rows_by_day)
    for day, expected in zip(DAYS, rows_by_day, strict=True):
        for letter in day.weekdays:
            assert [row for row, days in rows if letter in days] == expected


@given(st.tuples(*[st.sets(st.integers(0, 9)).map(sorted)] * 3))
def test_no_row_is_repeated_if_the_days_agree_on_the_order(rows_by_day):
    assert set(Counter(row for row, _ in merged(*rows_by_day)).values()) <= {1}
