"""How soon the search box and a move's preview answer, on Boston's plan."""

import tempfile
import time
from pathlib import Path
from typing import Any

import numpy as np
import requests

from benchmarks.fleet import THREADS
from benchmarks.park import Park
from benchmarks.table import Table
from dashboard.storage import Workspace
from solver import Rules, Search, read_district, solve
from tests.browser.driving import Server

TRIALS = 60


def desk_speed(park: Park) -> None:
    """A real server answers over HTTP. Its first answer includes opening the plan."""
    district = read_district(park.folder.parent / "boston/students.xlsx", place_stops=True)
    scenario = solve(district, Rules(max_ride_minutes=60), Search(seconds=3, threads=THREADS))
    rng, trips = np.random.default_rng(0), [own for _, own in scenario.plan.during("am").trips()]
    assert district.roster is not None
    texts = [own.address for own in district.roster.students[::50]] + [
        f"bus {n}" for n in range(99)
    ]
    queries = [text[: rng.integers(1, len(text) + 1)] for text in rng.choice(texts, TRIALS)]
    chosen = [trips[at] for at in rng.integers(len(trips), size=TRIALS)]
    stops = [
        {"do": "move_stop", "trip": t.id, "stop": t.visits[0].stop, "to": t.id, "both_ways": True}
        for t in chosen
    ]
    whole = [{"do": "move_trip", "trip": own.id, "to": None} for own in chosen]
    cases: dict[str, tuple[str, list[dict[str, Any]]]] = {
        "Search": ("_search", [{"query": own} for own in queries]),
        "One move's preview": ("_preview", [{"edit": own, "suggests": False} for own in stops]),
        "A stop's best trips": ("_preview", [{"edit": own, "suggests": True} for own in stops]),
        "A trip's best buses": ("_preview", [{"edit": own, "suggests": True} for own in whole]),
    }
    table = Table("Boston's whole day, in ms", "Question", "First", "Median", "95th percentile")
    with tempfile.TemporaryDirectory() as folder:
        store = Workspace(Path(folder))
        number = store.scenarios.add(store.districts.add(district), scenario)
        view = {"district": 1, "edition": 1, "scenario": number, "revision": 1, "stage": None}
        view |= {"period": "am", "preferences": {}}  # type: ignore[dict-item]
        server = Server(store.folder)
        try:
            for name, (route, questions) in cases.items():
                times = [
                    _seconds(f"{server.url.rstrip('/')}/{route}", {"view": view, **own})
                    for own in questions
                ]
                table.add(
                    name,
                    *(round(1000 * own) for own in (times[0], *np.quantile(times, [0.5, 0.95]))),
                )
        finally:
            server.kill()


def _seconds(url: str, question: dict[str, Any]) -> float:
    began = time.perf_counter()
    answer = requests.post(url, json=question, timeout=60)
    if not answer.ok or "refusal" in answer.json():
        raise SystemExit(f"{url}: {answer.text}")
    return time.perf_counter() - began
