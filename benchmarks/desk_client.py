"""Send a server the requests that the dashboard's page would send, and time the answers."""

import secrets
import time
from typing import Any

import numpy as np

from benchmarks.connecting import connect
from benchmarks.records.boston import SCENARIO_ID
from benchmarks.records.edits import Json
from benchmarks.table import Table

TIMEOUT_SECONDS = 300


class PageClient:
    """One browser tab, with the workspace's first scenario open."""

    def __init__(self, link: str) -> None:
        """Connect to the server that printed this link."""
        self._url, self._session = connect(link)
        self.refresh()

    def refresh(self) -> None:
        """Fetch the plan's newest version from the dashboard's server, for later requests."""
        page = self._post("_view", {"scenario": SCENARIO_ID})
        self._on_screen = {"view": page["view"], "version": page["newest"]}

    def time_request(self, route: str, body: Json) -> float:
        """Send one request, and return the seconds until it was answered.

        It exits if the server refuses, or asks a question or for confirmation.
        """
        began = time.perf_counter()
        answer = self._send(route, body)
        if any(key in answer for key in ("refusal", "question", "held")):
            raise SystemExit(f"The server did not carry out a request to {route}: {answer}")
        return time.perf_counter() - began

    def save(self, edit: Json) -> bool:
        """Send an edit, confirm it as often as the server asks, and tell whether it was saved."""
        answer = self._send("_edit", {"edit": edit})
        while held := answer.get("held"):
            reply = {"token": held["token"], "version": held["version"], "answers": {}}
            answer = self._post("_held", reply | {"is_confirmed": True})
        return bool(answer.get("saved"))

    def _send(self, route: str, body: Json) -> Any:
        """Post a request about the version on screen, and return the server's answer."""
        return self._post(route, {**self._on_screen, "token": secrets.token_hex(12), **body})

    def _post(self, route: str, body: Json) -> Any:
        """Post JSON to a URL route, and return the answer. It exits if the server fails."""
        response = self._session.post(self._url + route, json=body, timeout=TIMEOUT_SECONDS)
        if not response.ok:
            raise SystemExit(f"The server failed on a request to {route}: {response.text}")
        return response.json()


def add_timings(table: Table, name: str, seconds: list[float], *more: float) -> None:
    """Add a row with the first, median and 95th-percentile times in milliseconds, and `more`."""
    figures = seconds[0], *np.quantile(seconds, [0.5, 0.95])
    table.add_row(name, *(round(1000 * figure) for figure in figures), *more)
