"""Sweeps, bell times, edits and updates."""

import tempfile
import time
from dataclasses import replace
from pathlib import Path
from statistics import median

import numpy as np

from benchmarks.park import Case, Park
from benchmarks.screen import STOPWATCH, planner_at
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
MOST_MOVED = 60


def bell_times(park: Park) -> None:
    table = Table(
        "Bells that may move 15 minutes, `bird` rules, 20 s",
        *("Case", "Schools", "As they are", "All may move", "Moved", "A third may", "Moved"),
        *(f"{MOST_MOVED} in all, by the curves", "Moved"),
    )
    cases = list(replace(park, only=BELL_CASES).cases())
    free = [_new_bells(park, case, None) for case in cases]
    caps = _best_caps([own.bell_curve for own in free])
    for case, many, cap in zip(cases, free, caps, strict=True):
        schools = len(case.district.schools)
        plans = many, _new_bells(park, case, schools // 3), _new_bells(park, case, cap)
        table.add(
            *(case.name, schools, min(own.bell_curve[0].buses for own in plans)),
            *(figure for own in plans for figure in (own.plan.fleet, own.moved_schools)),
        )
    table.total()
    for case, own in zip(cases, free, strict=True):
        print(case.name, [(point.moved, point.buses) for point in own.bell_curve])


def _best_caps(curves: list[tuple[BellPoint, ...]]) -> tuple[int, ...]:
    """The schools that may move in each case, so that the curves promise the fewest buses."""
    best: dict[int, tuple[float, tuple[int, ...]]] = {0: (0, ())}
    for curve in curves:
        moved, buses = zip(*((own.moved, own.buses) for own in curve), strict=True)
        options = sorted(
            (fleet + np.interp(cap, moved, buses), used + cap, (*caps, cap))
            for used, (fleet, caps) in best.items()
            for cap in range(1, min(max(1, moved[-1]), MOST_MOVED - used) + 1)
        )
        best = {used: (fleet, caps) for fleet, used, caps in reversed(options)}
    return min(best.values())[1]


def _new_bells(park: Park, case: Case, most_moved: int | None) -> Scenario:
    search = Search(seconds=20, shift_bells=15, most_moved=most_moved, threads=2)
    scenario = solve(case.district, case.rules("bird"), search)
    with tempfile.TemporaryDirectory() as folder:
        moved = _with_bells(case, scenario.district, Path(folder))
        park.judge(moved, "bird", replace(scenario, stages=scenario.stages[-1:]))
    return scenario


def _with_bells(case: Case, district: District, folder: Path) -> Case:
    lines = ["ID X Y AMEARLY AMLATE"]
    for school in district.schools:
        window = [exact_clock(moment)[:5].replace(":", "") for moment in school.am_window or ()]
        lines.append(" ".join([school.id, str(school.x), str(school.y), *window]))
    (folder / "Schools.txt").write_text("\n".join(lines))
    (folder / "Stops.txt").write_bytes((case.folder / "Stops.txt").read_bytes())
    return replace(case, folder=folder, district=district)


def answer_times(park: Park) -> None:
    table = Table("How long an answer takes", "Question", "Milliseconds", "Note")
    [small], [large] = (replace(park, only=name).cases() for name in ("RSRB01/45", "RSRB08/45"))
    scenario = solve(large.district, large.rules("park"), Search(seconds=5))
    began = time.perf_counter()
    sweep(
        small.district,
        weight_cells(small.rules("park"), Search(), ALPHAS, GAMMAS, 1),
        2,
        Progress(),
        lambda _: None,
    )
    table.add("The 32 cells of Table 6 on RSRB01", round(1000 * (time.perf_counter() - began)), "")

    times, moved, added, stops = [], [], [], large.district.stops
    for seed in range(10):
        rng = np.random.default_rng(seed)
        new = [
            replace(
                stops[near],
                id=f"new {n}",
                x=stops[near].x + rng.normal(0, 2000),
                students=int(rng.integers(1, 6)),
            )
            for n, near in enumerate(rng.choice(len(stops), 10))
        ]
        began = time.perf_counter()
        updated = update_plan(
            scenario, replace(large.district, stops=(*stops, *new)), scenario.rules, Progress()
        )
        times.append(time.perf_counter() - began)
        moved.append(moved_stops(scenario.plan, updated.plan))
        added.append(updated.plan.fleet - scenario.plan.fleet)
    table.add(
        "Ten more stops on 2,000, slowest of ten",
        round(1000 * max(times)),
        f"{min(moved)} to {max(moved)} others moved, {min(added)} to {max(added)} more buses",
    )

    with tempfile.TemporaryDirectory() as folder:
        workspace, edits = Workspace(Path(folder)), []
        stored = workspace.scenarios.load(workspace.districts.add(scenario).id)
        with planner_at(workspace) as planner:
            planner["#timeline .bars"].first.wait_for()
            trips = [trip for _, trip in stored.plan.trips() if len(trip.visits) > 2][::40][:8]
            for trip in trips:
                stop = stored.district.stop(*trip.stop_of(trip.visits[0]))
                planner.page.evaluate(
                    "(s) => bellroute.select(s)", {"trip": trip.key, "stop": stop.key}
                )
                planner.settle()
                planner.page.wait_for_timeout(1500)
                planner.page.evaluate(
                    STOPWATCH, "document.querySelector('#details').innerText.includes('Earlier')"
                )
                planner.button("Later").click()
                edits.append(planner.page.evaluate("window.stopwatch"))
                planner.settle()
    table.add(
        "An edit on 2,000 stops, until the panel shows it, median",
        round(median(edits)),
        f"slowest {max(edits):.0f}",
    )
