"""What the board's papers must say about the saving, and about each plan's figures."""

import math
import re

import pytest

from tests.solver.reports.recount.ledger import NUMBER, number_of
from tests.solver.reports.recount.plan_claims import DRAWN
from tests.solver.reports.recount.plan_tables import (
    average_ride,
    first_pickup,
    longest_ride,
    students_in,
)

CAUSES = {
    "seats": "Seats and fleet",
    "ride limit": "Ride limit",
    "bells": "Bell times",
    "shared trips": "Shared trips",
    "walks": "Walks",
    "boarding time": "Boarding times",
}
"""The cause that each change must be given in the split of a saving."""
CHANGED_RULES = {
    "seats": ["capacity"],
    "ride limit": ["max_ride_minutes"],
    "walks": ["max_walk_miles", "walk_zone_miles"],
}


def _figures(plan, case):
    """Recount a plan's table of figures, as {label: (unit, value)}."""
    span = {"am": "morning", "pm": "afternoon", "ampm": "day"}["".join(plan.periods)]
    distance = "Miles" if case.unit == "mi" else "Kilometers"
    share, worst = case.on_time(plan)
    figures = {
        "Buses": ("", plan.buses),
        f"Trips per {span}": ("", len(plan.trips)),
        f"{distance} per {span}": ("", case.distance(plan.miles)),
        f"Driver hours per {span}": ("", plan.driver_hours()),
        "Yearly cost": ("", round(case.cost(plan), -2)),
        "Yearly cost per rider": ("", case.cost(plan) / plan.students),
        "Average ride": (" min", average_ride(plan.visits)),
        "Longest ride": (" min", longest_ride(plan.visits)),
        "Trips on time": ("%", share),
        "Least reliable trip on time": ("%", worst),
    }
    if len(plan.periods) == 2:
        figures["Same bus home"] = "%", math.floor(100 * plan.same_bus_share())
    if plan.has_roster:
        walks = [case.distance(miles) for miles in plan.walks_to_stops()]
        figures["Average walk to a stop"] = f" {case.unit}", sum(walks) / len(walks)
        figures["Longest walk to a stop"] = f" {case.unit}", max(walks)
        figures["Students who walk to school"] = "", plan.walkers()
    return figures


def check_figures(ledger, case):
    """Check the tiles and the table of figures, with the baseline's if it can be compared."""
    new, old = _figures(case.new, case), _figures(case.old, case)
    tables = "pdf", "workbook"
    for label, (unit, value) in new.items():
        before, note = old[label][1], "(?: ¤)?"  # The note on the worst trip has been checked.
        is_shown = bool(value or before)
        if not case.is_comparable:
            ledger.expect(f"{label} #{unit}", value, only=tables, required=bool(value))
            continue
        ledger.allow(f"{label} #{unit}{note} Baseline: #{unit}", value, before)
        row = f"{label} #{unit} #{unit} #(?: min| pt| mi| km)?"
        if printed := ledger.expect(row, before, value, None, only=tables, required=is_shown):
            assert printed[2] == pytest.approx(printed[1] - printed[0])
    if "am" in case.new.periods:
        after, before = first_pickup(case.new.visits), first_pickup(case.old.visits)
        if case.is_comparable:
            tile = f"Earliest pickup {case.clock(after)} Baseline: {case.clock(before)}"
            ledger.expect(tile, only=DRAWN)
            row = f"Earliest pickup {case.clock(before)} {case.clock(after)} #"
            ledger.expect(row, after // 60 - before // 60, only=tables)
        else:
            ledger.expect(f"Earliest pickup {case.clock(after)}")


def check_refusal(ledger, case):
    period = case.new.periods[0]
    carried = students_in(case.old.visits, period), students_in(case.new.visits, period)
    ledger.expect(r"The baseline carries # students in the \w+, but this plan carries #", *carried)
    ledger.expect("No saving is stated")
    ledger.expect_if(False, "saving about|fewer bus|no longer needed|Baseline:|better off")


def check_saving(ledger, case):
    """Check the saving wherever it is stated. Return the routes' part, as (buses, dollars)."""
    buses = case.old.buses - case.new.buses
    dollars = round(case.cost(case.old), -2) - round(case.cost(case.new), -2)
    ledger.expect("The baseline(?:, “[^”]*”)? uses # bus", case.old.buses)
    ledger.expect_if(buses > 0, "White shows the # bus", buses, only=DRAWN)
    ledger.expect_if(buses < 0, "Orange shows the # bus", -buses, only=DRAWN)

    routes = _check_split(ledger, case, buses, dollars)
    ledger.expect_if(dollars > 0 >= routes[1], "all from changed")
    if 0 < routes[1] < dollars:
        ledger.expect("(?:mostly|partly) from changed")

    ledger.expect_if(buses > 0, "# fewer bus(?:es)?(?=, )", buses)
    ledger.expect_if(buses < 0, "# more bus(?:es)?(?=, )", -buses)
    ledger.expect_if(buses == 0, "Just as many buses")
    ledger.expect_if(dollars > 0, "saving about # per year", dollars)
    ledger.expect_if(dollars < 0, "costing about # more per year", -dollars)
    ledger.expect_if(dollars == 0, "at the same cost")
    return routes


def _check_split(ledger, case, buses, dollars):
    """Check that the split names the change, and that its rows add up. Return the routes' part."""
    cause = CAUSES.get(case.pair.change)
    other_causes = ["Stops"] if case.pair.change == "shared trips" else []  # Sharing moves stops.
    is_split = bool(cause or (other_causes and "routes alone." not in ledger.text))
    ledger.expect_if(not is_split, "the difference comes from the routes alone")
    routes = _check_split_sentence(ledger, buses, dollars) if is_split else (buses, dollars)
    if ledger.kind in DRAWN and not is_split:
        return routes
    sign = 1 if ledger.kind == "workbook" else -1  # The others give the change in cost.
    ledger.expect("Total # #", sign * buses, sign * dollars)
    rows = [ledger.expect("Routes, under the baseline's rules # #", *(sign * n for n in routes))]
    if cause:
        rows.append(ledger.expect(f"{cause} # #", None, None))
    rows += filter(None, (ledger.allow(f"{other} # #", None, None) for other in other_causes))
    assert [sign * sum(column) for column in zip(*rows, strict=True)] == [buses, dollars]
    return routes


def _check_split_sentence(ledger, buses, dollars):
    """Check that the parts, which come from searches and not from the tables, add up."""
    routes = r"under the baseline's rules, would (?:save nothing|mean [^.]*)\."
    rest = r" (?:The rest comes from other changes: [^.]*|The other differences)"
    parts = [
        _stated_saving(text) for text in re.search(f"({routes})({rest})", ledger.text).groups()
    ]
    assert [sum(column) for column in zip(*parts, strict=True)] == [buses, dollars]
    ledger.expect(routes + rest)
    return parts[0]


def _stated_saving(text):
    """Read the buses and dollars saved from words such as "1 more bus and $900 less"."""

    def amount(words):
        return sum(map(number_of, re.findall(f"{NUMBER} {words}", text)))

    return amount("fewer bus") - amount("more bus"), amount("less") - amount("more(?! bus)")


def check_baseline(ledger, case):
    """Check what is said of the baseline's lateness and rules."""
    (share, worst), (new_share, _) = case.on_time(case.old), case.on_time(case.new)
    ledger.expect("In the baseline, #% of trips are on time", share)
    ledger.expect("the least reliable one is on time on #% of days", worst)
    is_later = case.old.summary["on_time_share"] - case.new.summary["on_time_share"] >= 0.01
    ledger.expect_if(is_later, r"more late trips \(#% are on time, down from #%", new_share, share)
    for rule in CHANGED_RULES.get(case.pair.change, []):
        values = [getattr(each.rules, rule) for each in (case.pair.baseline, case.pair.plan)]
        label = case.pair.plan.rules.describe()[rule].label
        ledger.expect(rf"{label.lower()} \(#[ a-z]*, versus #", *values)
        ledger.expect(f"Rule: {label} #[ a-z]* #", *values, only=["pdf"])


def check_bells(ledger, case):
    moves = {school: minutes for school, minutes in case.bell_moves().items() if minutes}
    sizes = len(moves), len(case.bell_moves()), max(map(abs, moves.values()), default=0)
    ledger.expect_if(moves, "Bell times change at # of # schools, by up to # minutes", *sizes)
    ledger.expect_if(moves, "new bell times at # school", len(moves))
    ledger.expect_if(not moves, "No school's bell times change")
    for school, minutes in moves.items():
        before = case.bells_text(case.pair.baseline, school, ("am", "pm"))
        after = case.bells_text(case.pair.plan, school, ("am", "pm"))
        direction = "later" if minutes > 0 else "earlier"
        ledger.expect(f"{case.name(school)} {before} {after} # min {direction}", abs(minutes))
