"""How soon the search box, a move's preview and an edit answer, on Boston's plan."""

import secrets
import tempfile
import time
from pathlib import Path
from random import Random
from typing import Any

import numpy as np
import requests

from benchmarks.park import Park
from benchmarks.records.boston import SCENARIO, boston, solved_workspace
from benchmarks.records.edits import COMMANDS, UNDO, Json
from benchmarks.table import Table
from solver.model.scenario import Scenario
from tests.browser.driving import Server

QUESTIONS_OF_A_KIND = 60
EDITS_OF_A_KIND = 5


class Page:
    """It asks a server what the dashboard's page would ask, and times each answer."""

    def __init__(self, url: str) -> None:
        self._url = url
        self.look()

    def look(self) -> None:
        shown = self._post("_view", {})
        self._seen = {"view": shown["view"], "version": shown["newest"]}

    def seconds_for(self, route: str, question: Json) -> float:
        began = time.perf_counter()
        self._post(route, {**self._seen, "token": secrets.token_hex(12), **question})
        return time.perf_counter() - began

    def _post(self, route: str, body: Json) -> Any:
        response = requests.post(self._url + route, json=body, timeout=60)
        answer = response.json() if response.ok else None
        if answer is None or any(key in answer for key in ("refusal", "question", "held")):
            raise SystemExit(f"{route}: {response.text}")
        return answer


def desk_speed(park: Park) -> None:
    """A real server answers over HTTP, once it has opened the plan."""
    table = Table("Boston's whole day, in ms", "Question", "First", "Median", "95th percentile")

    def add_row(name: str, seconds: list[float]) -> None:
        figures = seconds[0], *np.quantile(seconds, [0.5, 0.95])
        table.add(name, *(round(1000 * figure) for figure in figures))

    with tempfile.TemporaryDirectory() as folder:
        scenario = solved_workspace(Path(folder), boston(park)).scenarios.load(SCENARIO)
        server = Server(Path(folder))
        try:
            page = Page(server.url)
            for name, (route, questions) in _questions(scenario).items():
                if park.wants(name):
                    add_row(name, [page.seconds_for(route, question) for question in questions])
            undo_seconds: list[float] = []
            for kind in filter(park.wants, COMMANDS):
                edits, undos = zip(*_edit_and_undo(page, scenario, kind), strict=True)
                add_row(kind, list(edits))
                undo_seconds += undos
            if undo_seconds:
                add_row(UNDO, undo_seconds)
        finally:
            server.kill()


def _questions(scenario: Scenario) -> dict[str, tuple[str, list[Json]]]:
    """Make the questions that change nothing. Each kind has its route."""
    district, rng = scenario.district, Random(0)
    assert district.roster is not None
    texts = [student.addresses[0] for student in district.roster.students[::50]]
    texts += [f"bus {number}" for number in range(99)]
    queries = [
        text[: rng.randint(1, len(text))] for text in rng.choices(texts, k=QUESTIONS_OF_A_KIND)
    ]
    morning = [trip for _, trip in scenario.plan.during("am").trips()]
    trips = rng.choices(morning, k=QUESTIONS_OF_A_KIND)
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
        return "_preview", [{"edit": move, "suggests": suggests} for move in moves]

    return {
        "Search": ("_search", [{"query": query} for query in queries]),
        "One move's preview": previews(stop_moves, suggests=False),
        "A stop's best trips": previews(stop_moves, suggests=True),
        "A trip's best buses": previews(trip_moves, suggests=True),
    }


def _edit_and_undo(page: Page, scenario: Scenario, kind: str) -> list[tuple[float, float]]:
    """Time some edits and their undoing, so that each is made to the same plan."""
    rng, seconds = Random(kind), []
    for _ in range(EDITS_OF_A_KIND):
        edit = {"edit": COMMANDS[kind](scenario, rng), "is_confirmed": True}
        saving = page.seconds_for("_edit", edit)
        page.look()
        seconds.append((saving, page.seconds_for("_step", {"is_redo": False})))
        page.look()
    return seconds
