"""The paper's two stages: their bus counts, their speed and the tabu tenure."""

from dataclasses import replace

from benchmarks.command import timed_solve
from benchmarks.park import Park
from benchmarks.table import Table
from solver import Search, solve
from solver.generate.uniform import uniform_district

TENURES = 0, 3, 10, 30, 100


def paper_counts(park: Park) -> None:
    table = Table(
        "Buses with the paper's weights, best of ten runs, `park` rules",
        "Case",
        "Matching",
        "Paper's",
        "Annealing",
        "Paper's",
        "Seconds",
    )
    for case in park.cases():
        scenario = solve(case.district, case.rules("park"), Search(runs=10, until="annealing"))
        park.judge(case, "park", scenario)
        matched, annealed = scenario.stages
        table.add(
            case.name,
            matched.plan.fleet,
            case.published("pmcm_buses"),
            annealed.plan.fleet,
            case.published("pmcmpi_buses"),
            matched.seconds + annealed.seconds,
        )
    table.total()


def paper_speed(park: Park) -> None:
    table = Table(
        "One run of matching, annealing and scheduling",
        "District",
        "Buses",
        "Stages, s",
        "Whole command, s",
        "MB",
    )
    jobs = [
        (case.name, case.district, ["--preset", "park", "--max-ride", str(case.max_ride)])
        for case in park.cases()
        if len(case.district.stops) == 2000
    ]
    jobs.append(("300 schools, 6,000 stops", uniform_district(300, 6000, 1), ["--max-ride", "90"]))
    timed_solve(uniform_district(2, 20, 1), "--until", "annealing")  # compiles the kernels
    for name, district, flags in jobs:
        seconds, megabytes, summary = timed_solve(district, *flags, "--until", "annealing")
        stages = sum(stage["seconds"] for stage in summary["stages"])
        table.add(name, summary["buses"], stages, seconds, round(megabytes))


def tabu_tenures(park: Park) -> None:
    table = Table(
        "Buses after annealing by tabu tenure, best of four runs", "Case", *map(str, TENURES)
    )
    for case in replace(park, only=park.only or "RSRB").cases():
        searches = [Search(runs=4, until="annealing", tabu_tenure=tenure) for tenure in TENURES]
        table.add(
            case.name, *(solve(case.district, case.rules("park"), s).plan.fleet for s in searches)
        )
    table.total()
