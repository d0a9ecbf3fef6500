"""Run the benchmarks, and print their tables."""

import compileall
from collections.abc import Callable
from functools import partial
from pathlib import Path

import click

from benchmarks.addresses import address_accuracy
from benchmarks.bound import gaps, mornings, table_3
from benchmarks.campuses import shared_trips
from benchmarks.city import cities, second_thread
from benchmarks.command import APP
from benchmarks.desk import desk_speed
from benchmarks.documents import documents
from benchmarks.fleet import bird_rules, park_rules, scaling, unlike_the_benchmark
from benchmarks.mixed import mixed_fleets
from benchmarks.paper import paper_counts, paper_speed, tabu_tenures
from benchmarks.park import Park
from benchmarks.reading import reading_times
from benchmarks.records.full_disk import full_disk
from benchmarks.records.kills import kills
from benchmarks.records.sizes import edit_sizes
from benchmarks.same_bus import same_bus_shares
from benchmarks.screen import map_speed
from benchmarks.start import start_times
from benchmarks.streets import drivable_plans, estimates_on_streets, street_times
from benchmarks.walks import placed_stops
from benchmarks.weights import ride_weights, slider_effects, slider_speed
from benchmarks.what_if import answer_times, bell_times

SUITES: dict[str, Callable[[Park], None]] = {
    "park": park_rules,
    "bird": bird_rules,
    "park-bound": partial(gaps, preset="park"),
    "bird-bound": partial(gaps, preset="bird"),
    "morning-bound": mornings,
    "table-3": table_3,
    "unlike": unlike_the_benchmark,
    "mixed": mixed_fleets,
    "same-bus": same_bus_shares,
    "shared": shared_trips,
    "walks": placed_stops,
    "addresses": address_accuracy,
    "city": cities,
    "threads": second_thread,
    "scaling": scaling,
    "streets": drivable_plans,
    "street-times": street_times,
    "estimates": estimates_on_streets,
    "sliders": slider_effects,
    "slider-speed": slider_speed,
    "rides": ride_weights,
    "bells": bell_times,
    "answers": answer_times,
    "desk": desk_speed,
    "kills": kills,
    "full-disk": full_disk,
    "edit-sizes": edit_sizes,
    "reading": reading_times,
    "start": start_times,
    "documents": documents,
    "paper": paper_counts,
    "paper-speed": paper_speed,
    "map": map_speed,
    "tabu": tabu_tenures,
}
EXISTING = click.Path(exists=True, path_type=Path)


@click.command()
@click.argument("park", type=EXISTING)
@click.argument("suites", nargs=-1, type=click.Choice(list(SUITES)))
@click.option("--referee", type=EXISTING, help="A Python program that must also accept each plan.")
@click.option("--only", default="", help="Only cases whose names hold one of these: RSRB01,/90.")
@click.option(
    "--chart", type=click.Path(path_type=Path), help="Where the park suite draws its chart."
)
@click.option(
    "--against", type=EXISTING, help="Another `bellroute` command, for `start` and `city`."
)
@click.option("--driver", type=EXISTING, help="A Python program that follows plans on streets.")
@click.option("--small-disk", type=EXISTING, help="A folder on a disk that `full-disk` may fill.")
def main(
    park: Path,
    suites: tuple[str, ...],
    referee: Path | None,
    only: str,
    chart: Path | None,
    against: Path | None,
    driver: Path | None,
    small_disk: Path | None,
) -> None:
    """Run the named suites, or all. PARK is the folder that holds RSRB01 to CSCB16."""
    if not any(park.glob("*/Stops.txt")):
        raise click.BadParameter(f"no folder in {park} holds a Stops.txt")
    for package in "solver", "dashboard":  # an installation has its bytecode, a checkout may not
        compileall.compile_dir(APP.parent / package, quiet=1)
    for suite in suites or SUITES:
        SUITES[suite](Park(park, referee, only, chart, against, driver, small_disk))


if __name__ == "__main__":
    main()
