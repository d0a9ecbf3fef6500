"""Run the benchmarks, and print their tables."""

import compileall
from collections.abc import Callable
from functools import partial
from pathlib import Path

import click

from benchmarks.addresses import measure_addresses
from benchmarks.aides import measure_aides
from benchmarks.bird_cities import measure_bird_cities
from benchmarks.bound import measure_bound_gaps, measure_morning_bounds, repeat_table_3
from benchmarks.campuses import measure_shared_trips
from benchmarks.city import measure_large_districts, measure_second_thread
from benchmarks.command import APP
from benchmarks.cover import measure_covers
from benchmarks.desk import measure_server_answers
from benchmarks.documents import measure_documents
from benchmarks.fleet import (
    measure_bird_rules,
    measure_generated_districts,
    measure_park_rules,
    measure_scaling,
)
from benchmarks.mixed import measure_mixed_fleets
from benchmarks.on_time import measure_on_time
from benchmarks.options import Options
from benchmarks.paper import measure_paper_buses, measure_paper_speed, measure_tabu_tenures
from benchmarks.reading import measure_reading
from benchmarks.records.full_disk import measure_edits_on_full_disk
from benchmarks.records.kills import measure_edits_after_kills
from benchmarks.records.sizes import measure_edit_sizes
from benchmarks.safety import measure_safety
from benchmarks.same_bus import measure_same_bus
from benchmarks.screen import measure_map_speed
from benchmarks.start import measure_start_times
from benchmarks.steady import measure_steadiness
from benchmarks.streets import measure_drivability, measure_estimates, measure_street_times
from benchmarks.timetables import measure_timetable
from benchmarks.walks import measure_placed_stops
from benchmarks.ways import measure_ways_to_save
from benchmarks.week import measure_week
from benchmarks.weights import measure_ride_weight, measure_slider_effects, measure_slider_speed
from benchmarks.what_if import measure_bell_shifts, measure_what_if_times

SUITES: dict[str, Callable[[Options], None]] = {
    "park": measure_park_rules,
    "bird": measure_bird_rules,
    "bird-cities": measure_bird_cities,
    "on-time": measure_on_time,
    "park-bound": partial(measure_bound_gaps, preset="park"),
    "bird-bound": partial(measure_bound_gaps, preset="bird"),
    "morning-bound": measure_morning_bounds,
    "table-3": repeat_table_3,
    "unlike": measure_generated_districts,
    "mixed": measure_mixed_fleets,
    "aides": measure_aides,
    "same-bus": measure_same_bus,
    "week": measure_week,
    "shared": measure_shared_trips,
    "walks": measure_placed_stops,
    "safety": measure_safety,
    "addresses": measure_addresses,
    "city": measure_large_districts,
    "threads": measure_second_thread,
    "scaling": measure_scaling,
    "streets": measure_drivability,
    "street-times": measure_street_times,
    "estimates": measure_estimates,
    "timetable": measure_timetable,
    "sliders": measure_slider_effects,
    "slider-speed": measure_slider_speed,
    "rides": measure_ride_weight,
    "bells": measure_bell_shifts,
    "answers": measure_what_if_times,
    "steady": measure_steadiness,
    "ways": measure_ways_to_save,
    "desk": measure_server_answers,
    "cover": measure_covers,
    "kills": measure_edits_after_kills,
    "full-disk": measure_edits_on_full_disk,
    "edit-sizes": measure_edit_sizes,
    "reading": measure_reading,
    "start": measure_start_times,
    "documents": measure_documents,
    "paper": measure_paper_buses,
    "paper-speed": measure_paper_speed,
    "map": measure_map_speed,
    "tabu": measure_tabu_tenures,
}
EXISTING_PATH = click.Path(exists=True, path_type=Path)


@click.command()
@click.argument("park", type=EXISTING_PATH)
@click.argument("suites", nargs=-1, type=click.Choice(list(SUITES)))
@click.option(
    "--referee",
    type=EXISTING_PATH,
    help="A Python program that must also accept each plan of a Park case.",
)
@click.option(
    "--only",
    default="",
    help="Run only the cases whose names contain one of these texts, such as RSRB01,/90.",
)
@click.option(
    "--chart", type=click.Path(path_type=Path), help="Where the `park` suite saves its chart."
)
@click.option(
    "--against",
    type=EXISTING_PATH,
    help="Another `bellroute` command for the `start`, `city` and `safety` suites to run too.",
)
@click.option(
    "--driver",
    type=EXISTING_PATH,
    help="A Python program that follows each plan of the `streets` suite on the street map.",
)
@click.option(
    "--small-disk",
    type=EXISTING_PATH,
    help="A folder on a disk of at most 100 MB, which the `full-disk` suite may fill.",
)
@click.option(
    "--city-seconds",
    type=click.FloatRange(0, min_open=True),
    default=Options.city_seconds,
    show_default=True,
    help="How long the `bird-cities` suite searches in each city.",
)
@click.option(
    "--judge",
    type=EXISTING_PATH,
    help="A Python program that says how often each plan of the `on-time` suite is on time.",
)
@click.option(
    "--safety-judge",
    type=EXISTING_PATH,
    help="A Python program that follows each walk and stop of the `safety` suite on the map.",
)
@click.option(
    "--keep-files",
    type=click.Path(file_okay=False, path_type=Path),
    help="A folder in which the `safety` suite keeps its rosters and plans.",
)
def main(
    park: Path,
    suites: tuple[str, ...],
    referee: Path | None,
    only: str,
    chart: Path | None,
    against: Path | None,
    driver: Path | None,
    small_disk: Path | None,
    city_seconds: float,
    judge: Path | None,
    safety_judge: Path | None,
    keep_files: Path | None,
) -> None:
    """Run the named benchmark suites, or all of them if none is named.

    PARK is the folder that holds the districts RSRB01 to CSCB16. See docs/benchmarks.md.
    """
    if not any(park.glob("*/Stops.txt")):
        raise click.BadParameter(
            f"No folder in {park} has a Stops.txt. Give the folder that holds RSRB01 to CSCB16."
        )
    # An installation has its bytecode and a checkout may not, which would slow its start.
    for package in "solver", "dashboard":
        compileall.compile_dir(APP.parent / package, quiet=1)
    options = Options(
        park,
        referee,
        only,
        chart,
        against,
        driver,
        small_disk,
        city_seconds,
        judge,
        safety_judge,
        keep_files,
    )
    for suite in suites or SUITES:
        SUITES[suite](options)


if __name__ == "__main__":
    main()
