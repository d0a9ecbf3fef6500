"""How soon the server answers a search, a move's preview or an edit."""

import tempfile
from pathlib import Path
from random import Random

from benchmarks.desk_client import PageClient, add_timings
from benchmarks.desk_streets import measure_on_streets
from benchmarks.options import Options
from benchmarks.records.boston import SCENARIO_ID, read_boston, solved_workspace
from benchmarks.records.edits import COMMAND_MAKERS, UNDO, Json
from benchmarks.table import Table
from solver.model.scenario import Scenario
from tests.browser.driving import Server

QUESTIONS = "Search", "One move's preview", "A stop's best trips", "A trip's best buses"
QUESTIONS_PER_KIND = 60
EDITS_PER_KIND = 5


def measure_server_answers(options: Options) -> None:
    """Time the dashboard's server on Boston's plan, and on a large district with streets."""
    _measure_on_boston(options)
    measure_on_streets(options)


def _measure_on_boston(options: Options) -> None:
    """Time the dashboard server's answers to text searches, edit previews, edits and undo.

    The plan is Boston's morning and afternoon. A real server gets many requests of each kind over
    HTTP, just as the dashboard's page would send them, but there is no browser.
    """
    if not any(map(options.selects, (*QUESTIONS, *COMMAND_MAKERS))):
        return
    table = Table(
        "Milliseconds to answer, on Boston's whole day",
        "Request",
        "First",
        "Median",
        "95th percentile",
    )
    with tempfile.TemporaryDirectory() as folder:
        workspace = solved_workspace(Path(folder), read_boston(options))
        scenario = workspace.scenarios.load(SCENARIO_ID)
        server = Server(Path(folder))
        try:
            client = PageClient(server.link)
            for name, (route, bodies) in _read_only_requests(scenario).items():
                if options.selects(name):
                    add_timings(table, name, [client.time_request(route, body) for body in bodies])
            all_undo_seconds: list[float] = []
            for kind in filter(options.selects, COMMAND_MAKERS):
                edit_seconds, undo_seconds = _time_edits_and_undos(client, scenario, kind)
                add_timings(table, kind, edit_seconds)
                all_undo_seconds += undo_seconds
            if all_undo_seconds:
                add_timings(table, UNDO, all_undo_seconds)
        finally:
            server.kill()


def _read_only_requests(scenario: Scenario) -> dict[str, tuple[str, list[Json]]]:
    """Make random requests that change nothing: text searches, and previews of edits.

    Returns the URL route and the JSON bodies for each kind of request, by its name.
    """
    district = scenario.district
    assert district.roster is not None
    rng = Random(0)
    texts = [student.addresses[0] for student in district.roster.students[::50]]
    texts += [f"bus {number}" for number in range(99)]
    partly_typed = [
        text[: rng.randint(1, len(text))] for text in rng.choices(texts, k=QUESTIONS_PER_KIND)
    ]
    morning_trips = [trip for _, trip in scenario.plan.during("am").trips()]
    trips = rng.choices(morning_trips, k=QUESTIONS_PER_KIND)
    stop_moves: list[Json] = [
        {
            "do": "move_stop",
            "stop": district.stop(*trip.stop_of(trip.visits[0])).key,
            "trip": trip.key,
            "to": trip.key,
            "both_ways": True,
        }
        for trip in trips
    ]
    trip_moves = [{"do": "move_trip", "trip": trip.key, "to": None} for trip in trips]

    def previews(moves: list[Json], *, suggests: bool) -> tuple[str, list[Json]]:
        """Return the URL route and request bodies that preview these moves of stops or trips.

        With `suggests`, each also asks for the best trips or buses to move to.
        """
        return "_preview", [{"edit": move, "suggests": suggests} for move in moves]

    requests = (
        ("_search", [{"query": query} for query in partly_typed]),
        previews(stop_moves, suggests=False),
        previews(stop_moves, suggests=True),
        previews(trip_moves, suggests=True),
    )
    return dict(zip(QUESTIONS, requests, strict=True))


def _time_edits_and_undos(
    client: PageClient, scenario: Scenario, kind: str
) -> tuple[list[float], list[float]]:
    """Make and undo several random edits of one kind, and return the seconds of each step.

    The edits' times come first. Undoing each edit means that all are made to the same plan.
    """
    rng = Random(kind)
    edit_seconds, undo_seconds = [], []
    for _ in range(EDITS_PER_KIND):
        body = {"edit": COMMAND_MAKERS[kind](scenario, rng), "is_confirmed": True}
        edit_seconds.append(client.time_request("_edit", body))
        client.refresh()
        undo_seconds.append(client.time_request("_step", {"is_redo": False}))
        client.refresh()
    return edit_seconds, undo_seconds
