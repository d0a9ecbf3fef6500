"""Load today's routes from an upload. That is slow, and may raise questions of its own."""

from dataclasses import replace

from dashboard.state.session import Opened, load_newest_version, workspace
from dashboard.state.uploads import Upload, uploads
from dashboard.storage.entries import ScenarioEntry
from dashboard.todays_district import todays_scenario
from solver.io.reading import Reading
from solver.io.reading.errors import QuestionError
from solver.io.route_tables import routes_in
from solver.io.tables import Source
from solver.model.district import District
from solver.model.rules import Rules
from solver.model.scenario import Scenario
from solver.runtime.progress import Progress


def load_todays_upload(upload: Upload, district: District) -> Scenario | None:
    """Return the `district` as it runs today, or None if the planner has new questions to see.

    Those are added to the upload's reading. Raises `StoppedError` if the planner stops the work or
    closes the dialog, and `InputError` if the routes do not fit the district.
    """
    assert upload.reading is not None
    routes = routes_in(upload.reading)
    assert routes is not None
    progress = Progress(
        should_stop=lambda: upload.stop_requested.is_set() or not uploads.find(upload.token)
    )
    earlier = load_newest_version(upload.replaces) if upload.replaces else None
    inputs = district, upload.extract
    extract = upload.cut_map if upload.cut_inputs == inputs else upload.extract
    seen = {remark.text for remark in upload.route_questions}
    try:
        today = todays_scenario(routes, district, Rules(), extract, earlier, progress)
    except QuestionError:
        questions = routes.report.remarks_under("question")
        upload.route_questions += [remark for remark in questions if remark.text not in seen]
        upload.reading = with_route_questions(upload.reading, upload)
        return None
    progress.checkpoint(1)
    doubts = [remark for remark in routes.report.remarks_under("doubt") if remark.question]
    if not (unseen := [remark for remark in doubts if remark.text not in seen]):
        return today
    if extract and (streets := today.district.streets):
        upload.cut_inputs, upload.cut_map = inputs, Source(extract.name, streets.data)
    upload.route_questions += unseen
    upload.reading = with_route_questions(upload.reading, upload)
    return None


def store_today(today: Scenario, opened: Opened | None) -> ScenarioEntry:
    """Store today's routes as the baseline of the `opened` district, or else of a new one."""
    store = workspace()
    if not opened:
        return store.districts.add(today, is_baseline=True)
    scenario_id = store.scenarios.add(
        opened["district"], today, today.name, title="Load today's routes"
    )
    store.districts.mark_baseline(scenario_id)
    return store.scenarios.entry(scenario_id)


def with_route_questions(reading: Reading, upload: Upload) -> Reading:
    """Add the questions that loading the routes has raised, with any answers given since."""
    report, tables = reading.report.copy(), {sheet.name: sheet.table for sheet in reading.sheets}
    for remark in upload.route_questions:
        if (asked := remark.question) and asked.table in tables:
            report.ask(tables[asked.table], asked.key, remark.text, asked.options, asked.answer)
    return replace(reading, report=report)
