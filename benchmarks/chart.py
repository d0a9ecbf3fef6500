"""The chart of buses against seconds."""

from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from solver.model.scenario import Scenario


def draw_buses_against_seconds(scenarios: list[Scenario], paper: float | None, path: Path) -> None:
    seconds = np.concatenate([[0], np.geomspace(0.01, 10, 200)])
    totals = np.zeros(len(seconds))
    for scenario in scenarios:
        began = sum(stage.seconds for stage in scenario.stages[:-1])
        totals += [
            min(m.buses for m in scenario.milestones if m.seconds <= began + moment)
            for moment in seconds
        ]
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
    if paper:
        axes.axhline(paper, color="#8b949e", linestyle="--")
        axes.annotate(
            f"The paper: {paper:,.0f}",
            (10, paper),
            (0, -14),
            textcoords="offset points",
            ha="right",
        )
    axes.set(xlabel="Seconds of fleet search a case", ylabel=f"Buses in {len(scenarios)} cases")
    axes.spines[["top", "right"]].set_visible(False)
    figure.savefig(path, dpi=130)
