"""The menu that opens a sample district or downloads a template for the planner's own files."""

from dataclasses import replace

import dash_mantine_components as dmc
from dash import ALL, Input, callback, html

from dashboard.panels.controls import clicked_id
from dashboard.panels.export import download_example
from dashboard.panels.view import open_in_page
from dashboard.paths import SAMPLE
from dashboard.state.samples import find_or_add_sample
from dashboard.state.session import workspace
from solver.io.district_tables import district_files
from solver.io.roster_template import roster_template
from solver.model.district import District, Stop
from solver.model.fleet import BusType
from solver.students.district_files import read_district

SAMPLE_LABELS = {
    "town": "A town, with stops",
    "town roster": "A town, with a student roster",
    "county": "A rural county, with stops",
    "county roster": "A rural county, with a student roster",
}
"""The menu's words for each key of `dashboard.state.samples.SAMPLES`."""
TEMPLATES = "schools", "stops", "roster", "buses"
EXAMPLE_FLEET = BusType("Large", 72, 0, 6, 82_000), BusType("Lift", 18, 3, None, 68_000)


def samples_menu() -> dmc.Menu:
    """Build the menu of sample districts and file templates."""
    button = html.Button("Samples and templates", className="small-button opens-menu")
    samples = [dmc.MenuItem(label, id={"sample": key}) for key, label in SAMPLE_LABELS.items()]
    templates = [
        dmc.MenuItem(f"{name.capitalize()} (.csv)", id={"template": name}) for name in TEMPLATES
    ]
    items = [
        dmc.MenuLabel("Open a made-up district"),
        *samples,
        dmc.MenuLabel("Download a template to fill in"),
        *templates,
    ]
    return dmc.Menu(
        [dmc.MenuTarget(button), dmc.MenuDropdown(items)], position="bottom-end", shadow="md"
    )


@callback(Input({"sample": ALL}, "n_clicks"), prevent_initial_call=True)
def open_sample(_clicks: list[int]) -> None:
    """Open the sample district that was clicked in the menu, first storing it if necessary."""
    if item := clicked_id():
        open_in_page(find_or_add_sample(workspace(), item["sample"]))


@callback(Input({"template": ALL}, "n_clicks"), prevent_initial_call=True)
def download_template(_clicks: list[int]) -> None:
    """Download the example CSV file of schools, stops, students or buses that was clicked."""
    if item := clicked_id():
        name = item["template"]
        district = _template_district()
        files = district_files(district) | {"roster.csv": roster_template(district.schools[0].id)}
        download_example(files[f"{name}.csv"], name)


def _template_district() -> District:
    """Build a tiny district whose files serve as templates for the planner to fill in."""
    sample = read_district(SAMPLE)
    schools = sample.schools[:3]
    stops: list[Stop] = []
    for school in schools:
        stops += [stop for stop in sample.stops if stop.school == school.id][:2]
    return replace(sample, schools=schools, stops=tuple(stops), yard=None, fleet=EXAMPLE_FLEET)
