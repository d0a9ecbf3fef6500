"""Solve a district many times over."""

from collections.abc import Callable, Sequence
from typing import Any

from solver.evaluation.measures import measure
from solver.evaluation.walk_figures import walk_figures
from solver.model.district import District
from solver.model.scenario import Scenario
from solver.precompile import for_helpers, precompiling, wait_for_kernels
from solver.runtime.parallel import run_in_parallel
from solver.runtime.progress import Progress
from solver.scenarios.sweep_cells import Cell
from solver.solve import solve
from solver.students.stage import with_stops
from solver.travel import travel_for


def sweep(
    district: District,
    cells: Sequence[Cell],
    threads: int,
    progress: Progress,
    found: Callable[[dict[str, Any]], None],
) -> None:
    """Pass each cell's figures to `found`, in order. A cell that a stop cuts short is left out."""
    rules, stages = cells[0].rules, cells[0].search.stages
    district = with_stops(district, rules, progress)
    rules.periods(district)
    with precompiling(for_helpers(stages)):
        travel = travel_for(district, rules, progress.during("routing"))  # until stops move
        wait_for_kernels(stages, progress)

    def work(cell: Cell, own: Progress) -> Scenario | None:
        if own.should_stop():
            return None
        scenario = solve(
            district, cell.rules, cell.search, progress=own, travel=travel, prices_spare=False
        )
        return None if own.should_stop() else scenario

    def report(cell: Cell, scenario: Scenario) -> None:
        about = {"row": cell.row, "column": cell.column, "seed": cell.search.seed}
        figures = vars(measure(cell.rules, scenario.plan))
        walks = walk_figures(scenario.district)
        figures |= {**walks._asdict(), "stops": len(scenario.district.stops)} if walks else {}
        found({**about, **figures, "matching_buses": scenario.stages[0].plan.fleet})

    run_in_parallel(work, cells, threads, progress.during("sweeping"), report)
