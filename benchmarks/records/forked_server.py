"""The dashboard's own server, forked from this process so that it starts without importing."""

import os
import re
import signal
import sys
import tempfile
from collections.abc import Callable
from multiprocessing import get_context
from pathlib import Path
from typing import Self

import requests

from benchmarks.records.edits import Edit, Json
from dashboard.server import serve


class ForkedServer:
    def __init__(self, folder: Path, prepare: Callable[[], None] | None = None) -> None:
        """`prepare` is called in the server's process, before it opens the workspace."""
        self._scratch, self._session = tempfile.TemporaryDirectory(), requests.Session()
        reading, writing = os.pipe()
        self._process = get_context("fork").Process(
            target=self._serve, args=(folder, writing, prepare)
        )
        self._process.start()
        os.close(writing)
        with os.fdopen(reading) as output:
            greeting = output.readline() + output.readline()
        if not (address := re.search(r"http://\S+", greeting)):
            raise SystemExit("The server did not start.")
        self._url = address[0]

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_error: object) -> None:
        self._process.kill()
        self._process.join()
        self._session.close()
        self._scratch.cleanup()

    def send(self, edit: Edit) -> Json:
        return self.post(edit.route, edit.body)

    def post(self, route: str, body: Json) -> Json:
        answer = self._session.post(self._url + route, json=body, timeout=60)
        return dict(answer.json()) if answer.ok else {"failure": answer.status_code}

    def kill(self) -> None:
        assert self._process.pid is not None
        os.kill(self._process.pid, signal.SIGKILL)

    def _serve(self, folder: Path, output: int, prepare: Callable[[], None] | None) -> None:
        sys.stdout = os.fdopen(output, "w")
        tempfile.tempdir = self._scratch.name  # a killed server cannot delete its own files
        if prepare:
            prepare()
        serve("127.0.0.1", 0, folder, open_browser=False, takes_paths=False)
