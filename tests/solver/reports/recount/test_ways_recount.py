"""Every row on the slide of ways to save follows from the tables of its plan and of the start."""

import re

import pytest

from solver import Search, solve, ways_to_save
from solver.reports.board import slides
from solver.reports.report_data import ReportData
from solver.reports.ways import ways_section
from tests.solver.reports.recount.case import Case
from tests.solver.reports.recount.ledger import Ledger
from tests.solver.reports.recount.pairs import Pair, draw_pair
from tests.solver.reports.recount.papers import slides_text
from tests.solver.reports.recount.rider_claims import OPPOSITES, changes_of

SEARCH = Search(iterations=3000, threads=1)
PHRASES = {
    "New bell": "with a new bell",
    "Longer ride": "longer rides?",
    "Earlier pickup": "earlier pickups?",
    "Later drop-off": "later drop-offs?",
}


def burden_claims(case):
    """Return how many students a plan affects, and the pattern and values of its burdens."""
    bells = case.bell_moves()
    changes = [
        changes_of(case.old.children[key], child, bells[child.school])
        for key, child in case.new.children.items()
    ]
    phrases, values = [], []
    for label, phrase in PHRASES.items():
        if sizes := [change[label] for change in changes if label in change]:
            phrases.append(rf"# {phrase} \(by up to # min\)")
            values += len(sizes), max(sizes)
    affected = sum(bool({*OPPOSITES, "New bell"} & change.keys()) for change in changes)
    return affected, phrases, values


@pytest.mark.parametrize("seed", [2, 3, 4, 5, 13, 14])
def test_each_row_of_the_slide_follows_from_the_tables(seed, tmp_path):
    drawn = draw_pair(seed)
    rules = drawn.baseline.rules.replace(max_ride_minutes=18, on_time_percent=0, share_trips=False)
    start = solve(drawn.baseline.district, rules, SEARCH)
    plans = ways_to_save(start, SEARCH, costs=drawn.display)
    assert len(plans) > 1
    data = ReportData(plans[-1], drawn.display)
    (tmp_path / "board.html").write_bytes(slides(data))
    ledger = Ledger("slides", slides_text(tmp_path / "board.html"))
    titles = [row[0] for row in ways_section(data)["slide"]["rows"]]
    savings = []
    for number, plan in enumerate(plans):
        case = Case(Pair(plan, start, drawn.display, "ways"), tmp_path / str(number))
        old_cost, new_cost = (round(case.cost(tables), -2) for tables in (case.old, case.new))
        savings.append(old_cost - new_cost)
        if plan.name in titles:
            affected, phrases, sizes = burden_claims(case)
            beyond = [savings[-1] - savings[0]] if number else []
            cells = re.escape(plan.name), "# #", "#" if number else "–", "#"
            ledger.expect(
                " ".join([*cells, "; ".join(phrases) or "Nobody is worse off"]) + "(?!;)",
                *(case.new.buses, savings[-1], *beyond, affected, *sizes),
            )
    ledger.expect("against a plan with # buses that costs # a year", case.old.buses, old_cost)
    ledger.expect("The largest saving found is # a year", max(savings))
