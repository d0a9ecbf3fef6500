"""Documents in the making. They are no runs, so a solve and a document never block each other."""

import logging
import secrets
from dataclasses import dataclass, replace
from threading import Lock, Thread

from solver.model.errors import InputError
from solver.reports.documents import Document
from solver.reports.report_data import ReportData
from solver.runtime.progress import Pulse, StoppedError

MOST_KEPT = 8
"""A closed tab never fetches its file, so the oldest are dropped."""


@dataclass
class Job:
    file_name: str
    done: float = 0
    data: bytes | None = None
    error: str = ""


class Printer:
    def __init__(self) -> None:
        self.jobs: dict[str, Job] = {}
        """By token. A job that is taken out of here stops."""
        self._lock = Lock()

    def start(self, document: Document, subject: ReportData, file_name: str) -> str:
        token, job = secrets.token_hex(12), Job(file_name)
        with self._lock:
            self.jobs[token] = job
            for old in list(self.jobs)[:-MOST_KEPT]:
                self.jobs.pop(old, None)
        pulse = Pulse(lambda done: setattr(job, "done", done), lambda: token not in self.jobs)
        arguments = job, document, replace(subject, pulse=pulse)
        Thread(target=_make, args=arguments, daemon=True).start()
        return token


def _make(job: Job, document: Document, subject: ReportData) -> None:
    try:
        job.data = document.make(subject)
    except StoppedError:
        pass
    except InputError as error:
        job.error = str(error)
    except Exception:
        logging.exception("%s failed", document.title)
        job.error = "The document could not be made. The terminal has the details."
