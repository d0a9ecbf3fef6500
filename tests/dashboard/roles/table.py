"""Who may call each route and callback, and the arguments with which the tests call it."""

import json
from base64 import b64encode
from collections.abc import Callable
from dataclasses import dataclass, field
from enum import Enum, auto

from dashboard.jobs.documents import Printout
from dashboard.state.held import Submission, held_commands
from dashboard.state.urls import layer_url
from solver.commands.students import RemoveStudent
from solver.travel.streets.cache import cache_key
from tests.dashboard.roles.district import PLANTED
from tests.dashboard.service.office import START, day
from tests.dashboard.signing_in import PASSWORD
from tests.dashboard.village import SCHOOLS, roster_text
from tests.solver.travel.streets.networks import point

NEW_PASSWORD = "another long phrase"


class Kind(Enum):
    """What a route or callback does, which decides who may call it."""

    PUBLIC = auto()
    """Anyone may call it, with or without a session."""
    OWN_ACCOUNT = auto()
    """Anyone who is signed in may. It changes only their session or password."""
    SCHOOL = auto()
    """It is the school's page."""
    READ = auto()
    """Dispatchers and planners may. It shows something, or only opens or closes a dialog."""
    EXPORT = auto()
    """They may too, and it adds to the log of exports."""
    COVER = auto()
    """They may too, and it stores or ends a cover."""
    EDIT = auto()
    """Only planners may. Their call here stores something, or is held for confirmation."""
    PREPARE = auto()
    """Only planners may. Their call here stores nothing, as with a preview or an upload."""
    MANAGE = auto()
    """Only administrators may."""


PUBLIC, OWN_ACCOUNT, SCHOOL, READ, EXPORT, COVER, EDIT, PREPARE, MANAGE = Kind


@dataclass
class Route:
    """A request to a route. `path` is needed only if the route's rule has a variable."""

    kind: Kind
    options: dict = field(default_factory=dict)
    """The arguments for the test client, such as `json`."""
    path: str | None = None
    first: Callable | None = None
    """What must happen on the server before the request."""


@dataclass
class Callback:
    """A call to a callback, from a page that has the draft open."""

    kind: Kind
    values: dict = field(default_factory=dict)
    """What the page holds, by "id.property". An id that is a dictionary is in compact JSON."""
    pressed: str | dict | None = None
    """The id of the input that triggers it, if that is not its first."""
    after: tuple[str, ...] = ()
    """The callbacks that an administrator's page calls first, with their own rows' values."""
    first: Callable | None = None


def uploaded(text):
    """Return a file as `dcc.Upload` gives it."""
    data = text.encode() if isinstance(text, str) else text
    return f"data:text/csv;base64,{b64encode(data).decode()}"


def route_table(shared):
    """Return a request for each route, by its method and rule."""
    view, tab, server = shared.view, shared.tab, shared.app.server
    in_query = {"view": json.dumps(view), "stops": "1"}
    seen = {"view": view, "version": tab.version, "token": "request"}
    removal = seen | {"edit": {"do": "remove_student", "student": shared.child}}
    trip = next(tab.scenario.plan.trips())[1].key
    issuing = {"scenario": tab.number, "starts": str(day(14)), "replaces_waiting": False}
    at_alder = {"district": shared.district, "school": tab.school("A")}
    staff = shared.staff.id
    waiting = {"issue": shared.waiting.id}

    def print_something():
        printout = Printout("riders.csv", data=PLANTED[1].encode())
        server.extensions["printer"].printouts["held"] = printout

    def hold_an_edit():
        request = tab.request(token="request")
        held_commands.hold(Submission(request, RemoveStudent(shared.child)))

    def get(kind, **query):
        return Route(kind, {"query_string": query})

    def post(kind, first=None, **body):
        return Route(kind, {"json": body}, first=first)

    return {
        "GET /assets/<path:filename>": Route(PUBLIC, path="/assets/view.js"),
        "GET /_dash-component-suites/<string:package_name>/<path:fingerprinted_path>": Route(
            PUBLIC, path="/_dash-component-suites/dash/deps/prop-types@15.8.1.min.js"
        ),
        "GET /_favicon.ico": Route(PUBLIC),
        "GET /sign-in": Route(PUBLIC),
        "POST /sign-in": Route(PUBLIC, {"data": {"name": "Nobody", "password": "a wrong one"}}),
        "POST /sign-out": Route(OWN_ACCOUNT),
        "GET /password": Route(OWN_ACCOUNT),
        "POST /password": Route(
            OWN_ACCOUNT,
            {"data": {"current": PASSWORD, "new": NEW_PASSWORD, "repeated": NEW_PASSWORD}},
        ),
        "POST /_accounts/list": post(MANAGE),
        "POST /_accounts/schools": post(MANAGE, district=shared.district),
        "POST /_accounts/add": post(MANAGE, name="Newcomer", password=PASSWORD, role="planner"),
        "POST /_accounts/change": post(MANAGE, account=staff, role="administrator"),
        "POST /_accounts/password": post(MANAGE, account=staff, password=NEW_PASSWORD),
        "POST /_accounts/remove": post(MANAGE, account=staff),
        "GET /school": get(SCHOOL, **at_alder),
        "POST /school/printed": Route(SCHOOL, {"query_string": at_alder}),
        "GET /school/stamp": get(SCHOOL, **at_alder),
        "GET /static/<path:filename>": Route(READ, path="/static/nothing.js"),
        "GET /": Route(READ),
        "GET /<path:path>": Route(READ, path="/anything"),
        "GET /_dash-layout": Route(READ),
        "GET /_dash-dependencies": Route(READ),
        "GET /_reload-hash": Route(READ),
        "POST /_dash-update-component": post(
            READ, **shared.page.request(shared.callbacks["tabs.students.list_students"])
        ),
        "GET /_base/<digest>": Route(READ, path=f"/_base/{tab.district.streets.digest}"),
        "GET /_layer": get(READ, **in_query),
        "GET /_selection": get(
            READ, **in_query, selection=json.dumps({"student": shared.child}), tab=""
        ),
        "POST /_search": post(READ, view=view, query="zeb"),
        "POST /_view": post(READ, district=shared.district, scenario=shared.what_if.number),
        "POST /_poll": post(READ, view=view, mapped=view, layer=layer_url(view)),
        "POST /_file": Route(PREPARE, {"data": b"a large file"}),
        "POST /_edit": post(EDIT, **removal, is_confirmed=True),
        "POST /_held": post(
            EDIT, hold_an_edit, token="request", version=tab.version, answers={}, is_confirmed=True
        ),
        "POST /_preview": post(
            PREPARE, **seen, suggests=False, edit={"do": "lock", "trip": trip, "locked": True}
        ),
        "POST /_step": post(EDIT, **seen, is_redo=False),
        "POST /_settings": post(EDIT, view=view, rules={"capacity": 9}, search={}, weight={}),
        "POST /_history": post(READ, scenario=tab.number),
        "POST /_effect": post(
            READ, scenario=tab.number, line=shared.workspace.history.lines(tab.number)[-2].id
        ),
        "POST /_restore": post(EDIT, scenario=shared.deleted.number),
        "GET /_slides": get(READ, **in_query),
        "GET /_slides/fewest": get(READ, **in_query),
        "GET /_printing/<token>": Route(READ, path="/_printing/held", first=print_something),
        "DELETE /_printing/<token>": Route(READ, path="/_printing/held", first=print_something),
        "GET /_printing/<token>/file": Route(
            READ, path="/_printing/held/file", first=print_something
        ),
        "POST /_service/preview": post(PREPARE, **issuing),
        "POST /_service/issue": post(EDIT, **issuing, token="issue", accepted=[], seen=None),
        "POST /_service/issues": post(READ, district=shared.district),
        "POST /_service/reprints": post(READ, **waiting),
        "POST /_service/withdraw": post(EDIT, **waiting),
        "POST /_service/copy": post(EDIT, **waiting, token="copy"),
        "POST /_service/print": post(
            EXPORT,
            issue=shared.in_service.id,
            date=str(START),
            version=shared.in_service.version,
            document="families",
        ),
    }


READING_CALLBACKS = """
    pages: open_page
    pages.bells: show_bell_times say_if_out_of_date
    pages.compare: offer_scenarios
    pages.cover: offer_buses show_covers
    pages.present: offer_baselines show_slides
    pages.scenarios: fill_scenario_bar
    pages.sweep: show_fields_for_setting fill_range draw_sweep_chart say_if_out_of_date
    pages.trade_off: introduce_question draw_trade_off
    pages.ways_to_save: draw_ways
    panels.banners: show_new_stops_banner show_stale_banner restore_settings show_final_plan
    panels.changed_settings: list_changed_settings
    panels.closures: show_closures
    panels.data: describe_district ask_before_deleting
    panels.day_bar: describe_day
    panels.erasing: open_erasing count_chosen
    panels.export: offer_exports
    panels.findings: show_findings
    panels.fleet: describe_fleet open_dialog remove_checked_bus_types
    panels.groups: describe_sharing open_dialog
    panels.headline: show_figures
    panels.map: draw_map draw_walks fit_map_to_district draw_tiles select_filtered_bus
    panels.office: open_dialog choose_logo remove_logo
    panels.overruled: note_overruled_rules
    panels.point_files: apply_point_choices close_point_files
    panels.preferences: open_dialog
    panels.priorities: explain_priorities
    panels.roads: offer_roads show_roads show_savings
    panels.roster: describe_roster open_dialog
    panels.route_import: close_route_import
    panels.school_week: describe_forms
    panels.solve: disable_improving show_run
    panels.state_report: open_dialog
    panels.streets: describe_streets open_dialog
    panels.today: show_today disable_choices
    panels.trials: offer_try_button describe_trial warm_up
    panels.upload: discard_waiting_files apply_choices close_dialog
    panels.upload_saving: stop_saving
    panels.week: describe_week show_week
    panels.weights: restore_default_weights
    tabs: draw_tab
    tabs.charts: update_stages_chart update_search_chart
    tabs.compatibility: list_compatible_trips
    tabs.delays: show_delays
    tabs.students: list_students
"""
"""The callbacks that only read and need nothing more than the page holds, by module."""


def callback_table(shared):
    """Return a call for each server-side callback, by its module and function."""
    table = {}
    for line in READING_CALLBACKS.strip().splitlines():
        module, names = line.strip().split(":")
        table |= {f"{module}.{name}": Callback(READ) for name in names.split()}
    for rows in _looking, _exporting, _covering, _editing, _solving, _loading:
        table |= rows(shared)
    return table


def _looking(shared):
    plans = shared.what_if, shared.tab
    groups_dialog = ("panels.groups.open_dialog",)
    return {
        "pages.compare.show_comparison": Callback(
            READ, {"compared.value": [str(tab.number) for tab in plans]}
        ),
        "panels.change_list.search_changes": Callback(
            READ, {'{"changes":"students"}.rowData': []}, {"changes": "students", "part": "search"}
        ),
        "panels.changed_settings.reset_setting": Callback(READ, {}, {"reset-setting": "capacity"}),
        "panels.fleet.add_bus_type": Callback(READ, after=("panels.fleet.open_dialog",)),
        "panels.groups.add_group": Callback(READ, after=groups_dialog),
        "panels.groups.suggest_groups": Callback(READ, after=groups_dialog),
        "panels.samples.download_template": Callback(READ, pressed={"template": "roster"}),
        "panels.saving.show_split": Callback(
            READ, {"saving-versions.data": [[tab.number, tab.version] for tab in plans]}
        ),
        "panels.trials.open_clicked_trial": Callback(READ, {}, {"trial": shared.what_if.number}),
    }


def _exporting(shared):
    old, new = shared.what_if, shared.tab
    bus = {"value": new.scenario.plan.buses[0].key}
    return {
        "pages.compare.export_changes": Callback(
            EXPORT, pressed={"export": "students", "old": old.version, "new": new.version}
        ),
        "pages.compare.print_new_notices": Callback(
            EXPORT, pressed={"notices-since": old.version, "of": new.number}
        ),
        "pages.present.download_document": Callback(READ),
        "panels.export.export_document": Callback(EXPORT, pressed={"export": "riders"}),
        "panels.export.export_special_day": Callback(
            EXPORT, pressed={"special-export": "assignments", "day": b"Early release".hex()}
        ),
        "panels.export.print_notice": Callback(
            EXPORT, {"print-notice.data": {"value": shared.child}}
        ),
        "panels.export.print_bus": Callback(EXPORT, {"print-bus.data": bus}),
        "panels.export.print_riders": Callback(EXPORT, {"print-riders.data": bus}),
        "panels.export.export_plan": Callback(EXPORT),
        "panels.export.export_scenario": Callback(EXPORT),
        "panels.state_report.make_report": Callback(
            READ, {"count-date.value": str(START)}, {"state-report": "state-workbook"}
        ),
    }


def _covering(shared):
    cancel = {"cover": shared.cover.id, "from": str(shared.covered_day), "action": "cancel"}
    return {
        "pages.cover.make_cover": Callback(
            COVER, {"cover-buses.value": ["1"], "cover-drivers.value": 1}
        ),
        "pages.cover.act_on_cover": Callback(COVER, pressed=cancel),
    }


def _editing(shared):
    tab, district = shared.tab, shared.district
    scenario_bar = ("pages.scenarios.fill_scenario_bar",)
    first_stage = shared.view | {"stage": tab.scenario.stages[0].name}
    line = [point(10, 300), point(30, 300)]
    return {
        "pages.bells.adopt_bell_times": Callback(PREPARE),
        "pages.bells.remember_bell_limits": Callback(EDIT),
        "pages.present.choose_baseline": Callback(EDIT, {"baseline.value": str(tab.number)}),
        "pages.scenarios.rename_scenario": Callback(
            EDIT, {"scenario-name.value": "Fall"}, after=scenario_bar
        ),
        "pages.scenarios.act_on_scenario": Callback(EDIT, {}, "copy-scenario", scenario_bar),
        "pages.scenarios.restore_scenario": Callback(
            EDIT, pressed={"restore-scenario": shared.deleted.number}
        ),
        "pages.sweep.remember_sweep_fields": Callback(EDIT),
        "panels.banners.check_today": Callback(PREPARE),
        "panels.banners.save_stage": Callback(EDIT, {"view.data": first_stage}),
        "panels.closures.save_drawn_shape": Callback(
            EDIT, {"closure-drawn.data": {"shape": "hazard-line", "points": line}}
        ),
        "panels.closures.reopen_street": Callback(
            EDIT, pressed={"reopen": cache_key(shared.closure)}
        ),
        "panels.data.swap_coordinates": Callback(PREPARE),
        "panels.data.rename_district": Callback(
            EDIT, {"district-name.value": "Elm", "named-district.data": [district, "Test"]}
        ),
        "panels.data.delete_district": Callback(EDIT, {"district-to-delete.data": district}),
        "panels.erasing.list_children_to_erase": Callback(PREPARE, {"erase-search.value": "zeb"}),
        "panels.erasing.erase_chosen": Callback(EDIT, {"to-erase.value": [shared.child]}),
        "panels.fleet.save_fleet": Callback(
            EDIT,
            {"fleet-table.rowData": [{"name": "Large", "seats": 70, "wheelchairs": 0}]},
            after=("panels.fleet.open_dialog",),
        ),
        "panels.groups.save_groups": Callback(
            EDIT,
            {'{"school-group":0}.value': [tab.school("A"), tab.school("B")]},
            after=("panels.groups.open_dialog",),
        ),
        "panels.office.save_details": Callback(
            EDIT, {"office-phone.value": "555-0100"}, after=("panels.office.open_dialog",)
        ),
        "panels.overruled.use_rule_at_every_school": Callback(
            PREPARE, pressed={"follow-rule": "max_ride_minutes"}
        ),
        "panels.preferences.save_preferences": Callback(EDIT),
        "panels.roads.save_note": Callback(
            EDIT, {"road-click.data": {"tool": "both-sides", "points": [point(100, 0)]}}
        ),
        "panels.roads.remove_note": Callback(
            EDIT, pressed={"remove-road-note": cache_key(shared.road_note)}
        ),
        "panels.roster.set_stop_placing": Callback(EDIT, {"places-stops.checked": False}),
        "panels.roster.remove_addition": Callback(PREPARE, pressed={"remove-addition": "approved"}),
        "panels.samples.open_sample": Callback(EDIT, pressed={"sample": "town"}),
        "panels.streets.remove_streets": Callback(EDIT),
        "panels.trials.keep_or_leave_trial": Callback(
            EDIT, {"opened.data": shared.view | {"scenario": shared.trial}}
        ),
    }


def _solving(shared):
    """Return the rows that queue a job. A job itself runs only when the page launches it."""

    next_run = shared.workspace.runs.latest().id + 1
    return {
        "jobs.worker.work_in_background": Callback(
            EDIT, {"launch.data": next_run}, first=shared.queue_a_solve
        ),
        "pages.bells.search_for_bell_times": Callback(EDIT),
        "pages.bells.search_with_fewer_schools_changed": Callback(EDIT, {}, {"most-moved": 1}),
        "pages.sweep.run_sweep": Callback(EDIT, after=("pages.sweep.fill_range",)),
        "pages.trade_off.run_trade_off": Callback(EDIT),
        "pages.ways_to_save.find_ways": Callback(EDIT),
        "panels.groups.compare_with_shared_trips": Callback(EDIT),
        "panels.roster.ask_census": Callback(EDIT),
        "panels.solve.start_solve": Callback(EDIT),
        "panels.solve.start_update": Callback(EDIT),
        "panels.solve.keep_improving": Callback(EDIT),
        "panels.solve.stop_run": Callback(
            EDIT, {"run.data": {"run": next_run}}, first=shared.queue_a_solve
        ),
        "panels.streets.load_streets_from_overpass": Callback(EDIT),
        "panels.today.start_improving": Callback(EDIT, pressed={"keeping": "stops"}),
        "panels.trials.try_moved_weights": Callback(EDIT),
        "panels.trials.launch_trial_or_full_solve": Callback(EDIT),
        "pages.sweep.open_clicked_result": Callback(
            EDIT, {"sweep-chart.clickData": {"points": [{"x": 8}]}}
        ),
        "pages.trade_off.open_clicked_plan": Callback(
            EDIT, {"trade-off-drawn.data": {"drafts": shared.trade_off_plans}}, {"trade-off-row": 0}
        ),
        "pages.ways_to_save.open_clicked_way": Callback(EDIT, pressed={"way": shared.way}),
    }


def _loading(shared):
    """Return the rows that take a file, and those that go on with one that has been taken."""

    def files(identity, **texts):
        names = [f"{name}.csv" for name in texts]
        contents = list(map(uploaded, texts.values()))
        return {f"{identity}.contents": contents, f"{identity}.filename": names}

    def one_file(identity, name, data):
        return {f"{identity}.contents": uploaded(data), f"{identity}.filename": name}

    x, y = point(60, 0)
    streets = shared.tab.district.streets.data
    street_file = shared.folder / "streets.osm.pbf"
    street_file.write_bytes(streets)
    sidewalk = {"type": "LineString", "coordinates": [point(0, 5), point(200, 5)]}
    layer = {
        "type": "FeatureCollection",
        "features": [{"type": "Feature", "properties": {}, "geometry": sidewalk}],
    }
    routes = f"route,stop,latitude,longitude,school,time\n1,Ash St,{y},{x},A,07:30\n"
    dropped, stops_dropped = ("panels.upload.receive_files",), ("panels.roster.load_dropped_files",)
    routes_dropped = ("pages.scenarios.import_file",)

    return {
        "pages.scenarios.import_file": Callback(
            PREPARE, one_file("import-scenario", "routes.csv", routes)
        ),
        "panels.route_import.read_routes": Callback(READ, {}, "routes-token", routes_dropped),
        "panels.route_import.save_routes": Callback(
            EDIT, after=(*routes_dropped, "panels.route_import.read_routes")
        ),
        "panels.fleet.load_bus_list": Callback(
            PREPARE, one_file("fleet-file", "fleet.csv", "name,seats\nLarge,70\n")
        ),
        "panels.roads.load_layer": Callback(
            EDIT,
            {
                '{"road-file":"sidewalks"}.contents': [uploaded(json.dumps(layer))],
                '{"road-file":"sidewalks"}.filename': ["sidewalks.geojson"],
            },
        ),
        "panels.roster.load_dropped_files": Callback(
            PREPARE,
            files('{"roster-file":"approved"}', stops=f"name,latitude,longitude\nAsh,{y},{x}\n"),
        ),
        "panels.point_files.save_point_files": Callback(EDIT, after=stops_dropped),
        "panels.point_files.finish_point_files": Callback(
            EDIT,
            {"points-saved.data": lambda page: page.components["points-token"]["data"]},
            after=stops_dropped,
        ),
        "panels.streets.load_streets_from_path": Callback(
            EDIT, {"streets-path.value": str(street_file)}
        ),
        "panels.streets.load_streets_from_upload": Callback(
            EDIT, one_file("streets-upload", "streets.osm.pbf", streets)
        ),
        "panels.streets.load_waiting_streets": Callback(
            PREPARE, after=("panels.streets.load_streets_from_upload",), first=shared.queue_a_solve
        ),
        "panels.upload.receive_files": Callback(
            PREPARE,
            files("upload", schools=SCHOOLS, roster=roster_text())
            | {"upload-replaces.checked": True},
        ),
        "panels.upload.receive_place_files": Callback(
            PREPARE,
            files("place-files", addresses=f"address,latitude,longitude\n12 Ash St,{y},{x}\n"),
            after=dropped,
        ),
        "panels.upload_saving.save_upload": Callback(EDIT, after=dropped),
        "panels.upload_saving.finish_scenario_update": Callback(
            EDIT,
            {"upload-saved.data": lambda page: page.components["upload-token"]["data"]},
            after=dropped,
        ),
    }
