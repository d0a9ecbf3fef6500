"""`bellroute generate` writes a made-up district."""

from pathlib import Path

import click

from solver.cli.options import out_option
from solver.cli.terminal import Command, tell
from solver.model.wording import counted


@click.command("generate", cls=Command)
@click.option(
    "--schools",
    type=click.IntRange(1, 5000),
    default=10,
    show_default=True,
    help="How many schools.",
)
@click.option(
    "--stops",
    type=click.IntRange(1, 100_000),
    default=300,
    show_default=True,
    help="How many stops.",
)
@click.option(
    "--seed",
    type=click.IntRange(0),
    default=0,
    show_default=True,
    help="Any whole number. Each gives a different made-up district.",
)
@click.option("--sample", is_flag=True, help="Write the sample town instead.")
@click.option("--rural-sample", is_flag=True, help="Write the sample rural county instead.")
@out_option
def generate_command(
    schools: int, stops: int, seed: int, sample: bool, rural_sample: bool, out: Path
) -> None:
    """Write the files of a made-up district, for trying things out.

    Schools and stops are placed at random on a flat square, as in section 4.1.1 of the paper by
    Shafahi, Wang and Haghani.
    """
    from solver.generate.uniform import uniform_district
    from solver.io.district_tables import district_files
    from solver.runtime.files import write_files

    if sample or rural_sample:
        from solver.generate.county import county_files
        from solver.generate.town import town_files

        for path, data in (county_files() if rural_sample else town_files()).items():
            write_files((out / path).parent, {Path(path).name: data})
        name = "county" if rural_sample else "town"
        tell([f"Wrote the sample {name} and its streets to {out}"], err=False)
        return
    district = uniform_district(schools, stops, seed)
    write_files(out, district_files(district))
    sizes = f"{counted(len(district.schools), 'school')} and {counted(len(district.stops), 'stop')}"
    tell([f"Wrote {sizes} to {out}"], err=False)
