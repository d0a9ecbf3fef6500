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

from benchmarks.connecting import connect
from benchmarks.records.edits import Edit, Json
from dashboard.server import serve

GREETING_LINES = 3


class ForkedServer:
    """A dashboard server in a child process, which is killed when its `with` block ends."""

    def __init__(self, folder: Path, prepare: Callable[[], None] | None = None) -> None:
        """Start serving the workspace in `folder`, and wait until the server gives its address.

        `prepare` is called in the server's process, before it opens the workspace.
        """
        self._scratch = tempfile.TemporaryDirectory()
        read_end, write_end = os.pipe()
        self._process = get_context("fork").Process(
            target=self._serve, args=(folder, write_end, prepare)
        )
        self._process.start()
        os.close(write_end)
        with os.fdopen(read_end) as output:
            greeting = "".join(output.readline() for _ in range(GREETING_LINES))
        address = re.search(r"http://\S+", greeting)
        if not address:
            raise SystemExit("The server did not start.")
        self._url, self._session = connect(address[0])

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_error: object) -> None:
        self._process.kill()
        self._process.join()
        self._session.close()
        self._scratch.cleanup()

    def send(self, edit: Edit) -> Json:
        """Send an edit to the server, and return its answer."""
        return self.post(edit.route, edit.body)

    def post(self, route: str, body: Json) -> Json:
        """Post JSON to a URL route, and return the answer, or an HTTP error under "failure"."""
        response = self._session.post(self._url + route, json=body, timeout=60)
        return dict(response.json()) if response.ok else {"failure": response.status_code}

    def kill(self) -> None:
        """Kill the server at once, with no chance to finish what it is doing."""
        assert self._process.pid is not None
        os.kill(self._process.pid, signal.SIGKILL)

    def _serve(self, folder: Path, output: int, prepare: Callable[[], None] | None) -> None:
        """Run the server in the child process, printing to the file descriptor `output`.

        It serves the data in `folder`, after calling `prepare` if that is given.
        """
        sys.stdout = os.fdopen(output, "w")
        tempfile.tempdir = self._scratch.name  # A killed server cannot delete its own files.
        if prepare:
            prepare()
        serve("127.0.0.1", 0, folder, open_browser=False, takes_paths=False)
