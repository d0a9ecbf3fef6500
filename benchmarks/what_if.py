"""What moving bell times saves, and how long sweeps, updates and edits take."""

import tempfile
import time
from dataclasses import replace
from pathlib import Path
from statistics import median

import numpy as np

from benchmarks.options import Options
from benchmarks.park import Case, park_cases, require_valid_plans
from benchmarks.screen import STOPWATCH_SCRIPT, open_dashboard
from benchmarks.table import Table
from dashboard.storage import Workspace
from solver import Search, solve
from solver.evaluation.changes import moved_stops
from solver.model.district import District
from solver.model.scenario import BellPoint, Scenario
from solver.model.wording import exact_clock
from solver.runtime.progress import Progress
from solver.scenarios.sweep import sweep
from solver.scenarios.sweep_cells import ALPHAS, GAMMAS, weight_cells
from solver.scenarios.update import update_plan

BELL_CASES = "RSRB03/45,RSRB06/45,CSCB04/45,CSCB08/45"
TOTAL_SCHOOL_MOVES = 60
"""How many schools may move their bells in all four cases together, in the last comparison."""
IS_HELD = "Boolean(document.querySelector('#confirm'))"
"""A JavaScript condition: the dialog that asks the planner to confirm a change is open."""
STOP_IS_NO_LONGER_FIRST = "document.querySelector('#details').innerText.includes('Earlier')"
"""A JavaScript condition. The side panel has no Earlier button for a trip's first stop."""


def measure_bell_shifts(options: Options) -> None:
    """Measure the buses saved on four test districts if bell times may move by up to 15 minutes.

    Each case is solved three times: with every school free to move, with a third of them, and with
    its part of an allowance of 60 schools that the four cases share. Each case's curve of buses
    against schools moved is printed after the table.
    """
    table = Table(
        "Buses when bells may move 15 minutes, `bird` rules, 20 s",
        "Case",
        "Schools",
        "No bells move",
        "All may move",
        "Schools moved",
        "A third may move",
        "Schools moved",
        f"{TOTAL_SCHOOL_MOVES} may move in all",
        "Schools moved",
    )
    cases = list(park_cases(replace(options, only=BELL_CASES)))
    uncapped_scenarios = [_solve_with_bell_shifts(options, case, None) for case in cases]
    caps = _share_out_moves([scenario.bell_curve for scenario in uncapped_scenarios])
    for case, uncapped, cap in zip(cases, uncapped_scenarios, caps, strict=True):
        school_count = len(case.district.schools)
        scenarios = (
            uncapped,
            _solve_with_bell_shifts(options, case, school_count // 3),
            _solve_with_bell_shifts(options, case, cap),
        )
        unmoved_buses = min(scenario.bell_curve[0].buses for scenario in scenarios)
        cells = []
        for scenario in scenarios:
            cells += [scenario.plan.fleet, scenario.moved_schools]
        table.add_row(case.name, school_count, unmoved_buses, *cells)
    table.print_totals()
    for case, scenario in zip(cases, uncapped_scenarios, strict=True):
        print(case.name, [(point.moved, point.buses) for point in scenario.bell_curve])


def measure_what_if_times(options: Options) -> None:
    """Time three what-if questions: trying many cost weights, adding ten stops, and moving a stop.

    The first repeats Table 6 of Shafahi, Wang and Haghani on the test district RSRB01. The other
    two change a plan of 2,000 stops, and the move is made and timed in a headless browser.
    """
    table = Table("How long an answer takes", "Question", "Milliseconds", "Note")
    [small_case] = park_cases(replace(options, only="RSRB01/45"))
    [large_case] = park_cases(replace(options, only="RSRB08/45"))
    scenario = solve(large_case.district, large_case.rules("park"), Search(seconds=5))
    _add_sweep_row(table, small_case)
    _add_new_stops_row(table, large_case.district, scenario)
    _add_edit_row(table, scenario)


def _share_out_moves(curves: list[tuple[BellPoint, ...]]) -> tuple[int, ...]:
    """Share an allowance of bell time changes among districts, so as to need the fewest buses.

    `TOTAL_SCHOOL_MOVES` schools may change in all. Each curve gives one district's buses against
    its number of schools changed. The result is how many may change in each, which is at least one.
    """
    # For each number of moves used so far: the fewest buses, and the caps that give them.
    best: dict[int, tuple[float, tuple[int, ...]]] = {0: (0, ())}
    for curve in curves:
        curve_moves = [point.moved for point in curve]
        curve_buses = [point.buses for point in curve]
        candidates = []
        for moves_used, (buses, caps) in best.items():
            largest_cap = min(max(1, curve_moves[-1]), TOTAL_SCHOOL_MOVES - moves_used)
            for cap in range(1, largest_cap + 1):
                total_buses = buses + np.interp(cap, curve_moves, curve_buses)
                candidates.append((total_buses, moves_used + cap, (*caps, cap)))
        # The best candidate for each number of moves comes last, and so replaces the others.
        candidates.sort(reverse=True)
        best = {moves_used: (buses, caps) for buses, moves_used, caps in candidates}
    _, best_caps = min(best.values())
    return best_caps


def _solve_with_bell_shifts(options: Options, case: Case, most_moved: int | None) -> Scenario:
    """Solve a test district, letting `most_moved` schools change bell times, and verify the plan.

    If `most_moved` is None, all of them may.
    """
    search = Search(seconds=20, shift_bells=15, most_moved=most_moved, threads=2)
    scenario = solve(case.district, case.rules("bird"), search)
    with tempfile.TemporaryDirectory() as folder:
        shifted_case = _write_case_with_new_bells(case, scenario.district, Path(folder))
        last_stage_only = replace(scenario, stages=scenario.stages[-1:])
        require_valid_plans(options, shifted_case, "bird", last_stage_only)
    return scenario


def _write_case_with_new_bells(case: Case, district: District, folder: Path) -> Case:
    """Write a copy of a test case's files with `district`'s bell times, and return the new case.

    The independent script that checks plans reads the bell times from those files.
    """
    lines = ["ID X Y AMEARLY AMLATE"]
    for school in district.schools:
        window = [exact_clock(moment)[:5].replace(":", "") for moment in school.am_window or ()]
        lines.append(" ".join([school.id, str(school.x), str(school.y), *window]))
    (folder / "Schools.txt").write_text("\n".join(lines))
    (folder / "Stops.txt").write_bytes((case.folder / "Stops.txt").read_bytes())
    return replace(case, folder=folder, district=district)


def _add_sweep_row(table: Table, case: Case) -> None:
    """Time solving a test case with 32 combinations of cost weights, and add a row to the table.

    The combinations are those of Shafahi, Wang and Haghani's paper.
    """
    began = time.perf_counter()
    cells = weight_cells(case.rules("park"), Search(), ALPHAS, GAMMAS, seeds=1)
    sweep(case.district, cells, threads=2, progress=Progress(), found=lambda _: None)
    milliseconds = round(1000 * (time.perf_counter() - began))
    table.add_row("Sweep the 32 sets of weights in Table 6, on RSRB01", milliseconds, "")


def _add_new_stops_row(table: Table, district: District, scenario: Scenario) -> None:
    """Time updating a plan for ten new stops, ten times over, and add a row for the slowest."""
    seconds, stops_moved, buses_added = [], [], []
    for seed in range(10):
        larger_district = _with_ten_new_stops(district, np.random.default_rng(seed))
        began = time.perf_counter()
        updated = update_plan(scenario, larger_district, scenario.rules, Progress())
        seconds.append(time.perf_counter() - began)
        stops_moved.append(moved_stops(scenario.plan, updated.plan))
        buses_added.append(updated.plan.fleet - scenario.plan.fleet)
    table.add_row(
        "Add ten stops to a plan of 2,000 (slowest of ten tries)",
        round(1000 * max(seconds)),
        f"{min(stops_moved)} to {max(stops_moved)} other stops moved, "
        f"{min(buses_added)} to {max(buses_added)} more buses",
    )


def _with_ten_new_stops(district: District, rng: np.random.Generator) -> District:
    """Return the district with ten more stops, each near a random stop of the same school."""
    new_stops = []
    for number, index in enumerate(rng.choice(len(district.stops), 10)):
        neighbor = district.stops[index]
        x = neighbor.x + rng.normal(0, 2000)
        students = int(rng.integers(1, 6))
        new_stops.append(replace(neighbor, id=f"new {number}", x=x, students=students))
    return replace(district, stops=(*district.stops, *new_stops))


def _add_edit_row(table: Table, scenario: Scenario) -> None:
    """Time how long the dashboard takes to show a stop's move, and add the result to `table`.

    On several trips, a headless browser selects the first stop and clicks "Later", which moves it
    down the trip's order of stops. A move that needs confirming is timed until its effect is shown.
    """
    milliseconds = []
    with tempfile.TemporaryDirectory() as folder:
        workspace = Workspace(Path(folder))
        stored = workspace.scenarios.load(workspace.districts.add(scenario).id)
        long_trips = [trip for _, trip in stored.plan.trips() if len(trip.visits) > 2]
        with open_dashboard(workspace) as planner:
            planner["#timeline .bars"].first.wait_for()
            for trip in long_trips[::40][:8]:
                first_stop = stored.district.stop(*trip.stop_of(trip.visits[0]))
                selection = {"trip": trip.key, "stop": first_stop.key}
                planner.page.evaluate("(selection) => bellroute.select(selection)", selection)
                planner.settle()
                planner.page.wait_for_timeout(1500)
                planner.page.evaluate(STOPWATCH_SCRIPT, f"({STOP_IS_NO_LONGER_FIRST}) || {IS_HELD}")
                planner.button("Later").click()
                milliseconds.append(planner.page.evaluate("window.stopwatch"))
                if planner.page.evaluate(IS_HELD):
                    planner["#confirm .primary"].click()
                planner.settle()
    table.add_row(
        "Move a stop in a plan of 2,000, until its effect is shown (median)",
        round(median(milliseconds)),
        f"The slowest took {max(milliseconds):.0f} ms",
    )
