"""Documents in the making. They are no runs, so a solve and a document never block each other."""

import logging
import secrets
from dataclasses import dataclass, replace
from threading import Lock, Thread

from solver.model.errors import InputError, StoppedError
from solver.reports.documents import Document
from solver.reports.report_data import ReportData
from solver.runtime.progress import Progress

MOST_KEPT = 8
"""A closed tab never fetches its file, so the oldest are dropped."""


@dataclass
class Printout:
    file_name: str
    done: float = 0
    data: bytes | None = None
    error: str = ""


class Printer:
    def __init__(self) -> None:
        self.printouts: dict[str, Printout] = {}
        """By token. A printout that is taken out of here stops."""
        self._lock = Lock()

    def start(self, document: Document, subject: ReportData, file_name: str) -> str:
        token, printout = secrets.token_hex(12), Printout(file_name)
        with self._lock:
            self.printouts[token] = printout
            for old in list(self.printouts)[:-MOST_KEPT]:
                self.printouts.pop(old, None)
        progress = Progress(
            lambda status: setattr(printout, "done", status.fraction),
            lambda: token not in self.printouts,
        )
        arguments = printout, document, replace(subject, progress=progress)
        Thread(target=_make, args=arguments, daemon=True).start()
        return token


def _make(printout: Printout, document: Document, subject: ReportData) -> None:
    try:
        printout.data = document.make(subject)
    except StoppedError:
        pass
    except InputError as error:
        printout.error = str(error)
    except Exception:
        logging.exception("%s failed", document.title)
        printout.error = "The document could not be made. The terminal has the details."
