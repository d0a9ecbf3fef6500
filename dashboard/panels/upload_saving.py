"""Save an upload that the planner has checked, as a new district or as new data for a scenario."""

import dash_mantine_components as dmc
from dash import Input, Output, State, callback, html, set_props

from dashboard.panels.changes import submit_command
from dashboard.panels.notices import notify, sentence_list
from dashboard.panels.reading_report import reading_remarks
from dashboard.panels.streets import load_street_file
from dashboard.panels.view import open_in_page
from dashboard.state.reading_choices import remember_choices
from dashboard.state.session import workspace
from dashboard.state.todays_upload import load_todays_upload, store_today
from dashboard.state.upload_reading import located_district
from dashboard.state.uploads import Upload, uploads
from dashboard.storage.entries import ScenarioEntry
from solver.commands.data import LoadData
from solver.model.district import District
from solver.model.errors import InputError, StoppedError
from solver.model.rules import Rules
from solver.model.scenario import Scenario
from solver.model.search import Search
from solver.model.wording import counted
from solver.scenarios.todays_routes import has_routes

STOPPED = "Stopped. Nothing was saved."


def saving_notice() -> html.Div:
    """Build the notice, with its Stop button, that the dialog shows while an upload is saved."""
    saving = [
        html.Span("Saving. A large map or address file takes a while.", className="help"),
        dmc.Button("Stop", id="stop-saving", variant="default", ml="sm"),
    ]
    return html.Div(saving, id="saving-upload", hidden=True, role="status")


@callback(
    Input("save-district", "n_clicks"),
    State("upload-token", "data"),
    running=[
        (Output("save-district", "loading"), True, False),
        (Output("saving-upload", "hidden"), False, True),
    ],
    prevent_initial_call=True,
)
def save_upload(_clicks: int, token: str) -> None:
    """Save the files as a new district, or show what they would change in the open scenario."""
    upload = uploads.find(token)
    if upload is None:
        raise InputError(
            "Those files were already saved, or Bellroute no longer has them. If your district "
            "is not listed, load them again."
        )
    upload.stop_requested.clear()
    with upload.lock:
        assert upload.reading is not None
        district = located_district(upload)
        if upload.stop_requested.is_set():
            notify(STOPPED, "blue")
        elif upload.replaces and not has_routes(upload.reading):
            submit_command(upload.replaces, LoadData(district), {"upload-saved": {"data": token}})
        # If the upload is gone, a first click has saved it meanwhile.
        elif uploads.find(token) and (entry := _add_scenario(upload, district)):
            open_in_page(entry.district, entry.id)
            set_props("upload-replaces", {"checked": False})
            students = len(district.roster.students) if district.roster else district.students
            notify(f"Loaded {counted(students, 'student')}.", "blue")
            _finish_upload(upload, entry.id)


def _add_scenario(upload: Upload, district: District) -> ScenarioEntry | None:
    """Store an upload as a new district, or as the open district's newer routes.

    Today's routes become the baseline. Returns None if they were not saved, and the dialog stays.
    """
    assert upload.reading is not None
    if not has_routes(upload.reading):
        return workspace().districts.add(Scenario(district, Rules(), Search()))
    if not (today := _load_today(upload, district)):
        return None
    upload.extract = None  # Today's routes were loaded with it.
    return store_today(today, upload.replaces)


def _load_today(upload: Upload, district: District) -> Scenario | None:
    """Load an upload's routes, or show the planner why they are not loaded and return None."""
    try:
        today = load_todays_upload(upload, district)
    except StoppedError:
        notify(STOPPED, "blue")
        return None
    except InputError as error:
        title = f"{counted(len(error.problems), 'problem')} in loading today's routes"
        set_props("upload-outcome", {"children": sentence_list(title, error.problems, "red")})
        notify("Nothing was saved. The problems are listed at the top.")
        return None
    if today is None:
        assert upload.reading is not None
        set_props("upload-remarks", {"children": reading_remarks(upload.reading)})
        notify("Nothing is saved yet. See the questions at the top, and save again.", "yellow")
    return today


@callback(
    Input("stop-saving", "n_clicks"), State("upload-token", "data"), prevent_initial_call=True
)
def stop_saving(_clicks: int, token: str | None) -> None:
    """Stop the slow part of saving an upload, and leave its dialog open."""
    if upload := uploads.find(token):
        upload.stop_requested.set()


@callback(Input("upload-saved", "data"), prevent_initial_call=True)
def finish_scenario_update(token: str) -> None:
    """Close the upload dialog once the planner has confirmed new files for an existing scenario.

    `token` identifies the uploaded files.
    """
    upload = uploads.find(token)
    if upload and upload.replaces:
        set_props("upload-replaces", {"checked": False})
        _finish_upload(upload, upload.replaces["scenario"])


def _finish_upload(upload: Upload, scenario: int) -> None:
    """Close the upload dialog after saving, and remember how the planner chose to read the files.

    A street map that came with them is loaded into the scenario with this id.
    """
    assert upload.reading is not None
    uploads.take(upload.token)
    set_props("upload-dialog", {"opened": False})
    remember_choices(upload.reading)
    if upload.reading.district.roster:
        set_props("tabs", {"value": "students"})
    if upload.extract:
        load_street_file(scenario, upload.extract)
