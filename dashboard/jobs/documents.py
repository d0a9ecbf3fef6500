"""Make documents on threads of the server.

A document is not a run, so a solve and a document never block each other.
"""

import logging
import secrets
from contextvars import copy_context
from dataclasses import dataclass, replace
from threading import Lock, Thread

from solver.model.errors import InputError, StoppedError
from solver.reports.documents import Document
from solver.reports.report_data import ReportData
from solver.runtime.progress import Progress, Status

MAX_PRINTOUTS = 8
"""A tab that has been closed never fetches its file, so the oldest printouts are dropped."""


@dataclass
class Printout:
    """A document that is being made, or is ready to download."""

    file_name: str
    fraction_done: float = 0
    data: bytes | None = None
    """The finished file, or None until it is ready."""
    error: str = ""


class Printer:
    """Makes documents in the background, and holds them in memory for the page to fetch."""

    def __init__(self) -> None:
        self.printouts: dict[str, Printout] = {}
        """The printouts by token. Removing one stops the work on it."""
        self._lock = Lock()

    def start(self, document: Document, report_data: ReportData, file_name: str) -> str:
        """Start making a document on a new thread, and return a random token to fetch it by."""
        token = secrets.token_hex(12)
        printout = Printout(file_name)
        with self._lock:
            self.printouts[token] = printout
            for old_token in list(self.printouts)[:-MAX_PRINTOUTS]:
                self.printouts.pop(old_token, None)

        def record_progress(status: Status) -> None:
            printout.fraction_done = status.fraction

        progress = Progress(record_progress, lambda: token not in self.printouts)
        arguments = (printout, document, replace(report_data, progress=progress))
        Thread(target=copy_context().run, args=(_make_document, *arguments), daemon=True).start()
        return token


def _make_document(printout: Printout, document: Document, report_data: ReportData) -> None:
    """Make a document, and put the file or an error message in `printout` for the page to fetch."""
    try:
        printout.data = document.make(report_data)
    except StoppedError:
        pass
    except InputError as error:
        printout.error = str(error)
    except Exception:
        logging.exception("%s failed", document.title)
        printout.error = (
            "The document could not be made. The details are in the terminal window where "
            "Bellroute is running."
        )
