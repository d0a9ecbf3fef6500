"""The chart of how the number of buses falls as the search runs."""

from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from solver.model.scenario import Scenario


def draw_buses_against_seconds(
    scenarios: list[Scenario], paper_buses: float | None, path: Path
) -> None:
    """Save a chart of the scenarios' total buses over the first ten seconds of search.

    `paper_buses` is the published total for the same cases, which is drawn as a dashed line.
    """
    seconds = np.concatenate([[0], np.geomspace(0.01, 10, 200)])
    totals = np.zeros(len(seconds))
    for scenario in scenarios:
        totals += [_buses_after(scenario, moment) for moment in seconds]
    figure = Figure(figsize=(7, 3.4), layout="constrained")
    axes = figure.subplots()
    axes.step(seconds, totals, where="post", color="#1b6fae")
    axes.annotate(
        f"Bellroute: {totals[-1]:,.0f}",
        (10, totals[-1]),
        (0, 6),
        textcoords="offset points",
        ha="right",
    )
    if paper_buses:
        axes.axhline(paper_buses, color="#8b949e", linestyle="--")
        axes.annotate(
            f"The paper: {paper_buses:,.0f}",
            (10, paper_buses),
            (0, -14),
            textcoords="offset points",
            ha="right",
        )
    axes.set(xlabel="Seconds of fleet search per case", ylabel=f"Buses in {len(scenarios)} cases")
    axes.spines[["top", "right"]].set_visible(False)
    figure.savefig(path, dpi=130)


def _buses_after(scenario: Scenario, search_seconds: float) -> int:
    """Return the fewest buses that a solve had found this many seconds into its search stage."""
    cutoff = sum(stage.seconds for stage in scenario.stages[:-1]) + search_seconds
    return min(milestone.buses for milestone in scenario.milestones if milestone.seconds <= cutoff)
