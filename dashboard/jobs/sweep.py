"""The job that sweeps the weights, or one rule."""

from dataclasses import dataclass

from dashboard.jobs.job import Job
from dashboard.jobs.reporter import Reporter
from dashboard.storage import Workspace
from solver.model.district import District
from solver.model.rules import Rules
from solver.model.scenario import Scenario
from solver.model.search import Search
from solver.scenarios.sweep_cells import Cell, rule_cells, weight_cells


@dataclass(frozen=True)
class SweepJob(Job):
    kind = "sweep"
    done_text = "The sweep is finished."

    rules: Rules
    search: Search
    varied: str
    """The name of a rule, which takes the values of `span`; or "weights"."""
    seeds: int
    alphas: list[str]
    gammas: list[str]
    span: list[float]
    """The first value, the last and the step."""

    def cells(self, district: District) -> list[Cell]:
        if self.varied == "weights":
            return weight_cells(self.rules, self.search, self.alphas, self.gammas, self.seeds)
        return rule_cells(district, self.rules, self.search, self.varied, self.span, self.seeds)

    def do(self, _workspace: Workspace, start: Scenario, reporter: Reporter) -> None:
        from solver.scenarios.sweep import sweep

        loaded, threads = start.district_as_given, self.search.thread_count
        sweep(loaded, self.cells(loaded), threads, reporter.progress, reporter.results.append)
