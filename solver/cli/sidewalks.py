"""`bellroute sidewalks` lists the roads whose sidewalks are most worth checking."""

import json
from pathlib import Path

import click

from solver.cli.options import PATH
from solver.cli.terminal import Command, tell
from solver.model.errors import InputError
from solver.model.wording import counted


@click.command("sidewalks", cls=Command)
@click.argument("folder", type=PATH, metavar="PLAN_DIR")
@click.option(
    "--out",
    type=PATH,
    metavar="FILE.geojson",
    help="Also save the roads in this file. Delete those that lack a sidewalk on either side, and "
    "give the rest to --sidewalks.",
)
def sidewalks_command(folder: Path, out: Path | None) -> None:
    """List the roads on which known sidewalks would save the most stops.

    PLAN_DIR is a plan folder whose stops were placed from a roster, on streets.
    """
    from solver.io.exports.geojson import feature
    from solver.io.plan_folder import read_plan
    from solver.runtime.files import write_private_file
    from solver.students.sidewalk_savings import sidewalk_savings

    scenario = read_plan(folder)
    district = scenario.district
    if not (district.streets and district.roster and district.roster.places_stops):
        raise InputError(
            f"{folder}: sidewalks matter only to a plan made with --streets and --place-stops."
        )
    savings = sidewalk_savings(district, scenario.rules)
    lines = [
        f"About {counted(saving.stops, 'stop')}: {saving.note.name} ({saving.miles:.1f} miles)"
        for saving in savings
    ]
    tell(lines or ["No road was found on which sidewalks would save a stop."], err=False)
    if out:
        features = [
            feature("LineString", note.points, {"name": note.name, "stops_saved": stops})
            for note, _, stops in savings
        ]
        collection = {"type": "FeatureCollection", "features": features}
        write_private_file(out, json.dumps(collection).encode())
