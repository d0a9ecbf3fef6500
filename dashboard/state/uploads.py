"""Uploaded files that are not yet a district. They stay in memory, since they may hold names."""

import secrets
import time
from collections.abc import Sequence
from dataclasses import dataclass, field
from threading import Event, Lock

from dashboard.state.address_files import SampledFile
from dashboard.state.session import Opened
from solver.io import limits
from solver.io.long_tables import LongTable
from solver.io.reading import Choices, Reading
from solver.io.reading.choices import PlaceFinder
from solver.io.reading.mapping import TableMapping
from solver.io.reading.report import Remark
from solver.io.tables import Source, Table
from solver.model.errors import InputError
from solver.model.rules import Rules
from solver.model.scenario import Scenario
from solver.model.search import Search

MAX_UPLOADS = 4
MAX_HELD_BYTES = limits.GIS_FILE_BYTES
"""The largest earlier uploads are dropped until the files of all fit in this much memory."""
KEEP_SECONDS = 3600


@dataclass
class Upload:
    """The files that a planner has dropped on the page, and their choices for reading them."""

    files: dict[str, list[Table]] = field(default_factory=dict)
    """The tables in each file, by the file's name."""
    extract: Source | None = None
    """A street file that was dropped with them."""
    old_map: Source | None = None
    """The street map of the scenario that they are new data for."""
    samples: list[SampledFile] = field(default_factory=list)
    """A sample of each file, by which it is told to be an address file or not."""
    address_files: list[SampledFile] = field(default_factory=list)
    """Those in which homes, schools, stops and yards are looked up. They are not in `files`."""
    place_finder: PlaceFinder | None = None
    """What looks up places there and on the street map. It keeps what it has read."""
    finder_inputs: object = None
    """The files and choices that `place_finder` was made for."""
    choices: Choices = field(default_factory=Choices)
    reading: Reading | None = None
    """The result of reading the files, as the planner last saw it."""
    route_questions: list[Remark] = field(default_factory=list)
    """The questions about today's routes, which arise only once those are loaded."""
    cut_map: Source | None = None
    """The `extract` as it was cut then, which is quick to load again."""
    cut_inputs: object = None
    """The district and the extract that `cut_map` was cut for."""
    stop_requested: Event = field(default_factory=Event)
    lock: Lock = field(default_factory=Lock)
    replaces: Opened | None = None
    """The scenario that this is new data for, or None if it is a new district."""
    token: str = field(default_factory=lambda: secrets.token_hex(8))
    """The random id by which the page refers to this upload."""
    created: float = field(default_factory=time.monotonic)

    @property
    def tables(self) -> list[Table]:
        """The tables of all the files."""
        return [table for tables in self.files.values() for table in tables]

    @property
    def byte_count(self) -> int:
        """The size of the files that it holds whole."""
        sources = [source for file in self.samples for source in file.sources]
        return sum(len(source.data) for source in (*sources, self.extract) if source)

    @property
    def file_names(self) -> list[str]:
        """The names of all the files, including any address files and street file."""
        names = [*self.files, *(file.sources[0].name for file in self.address_files)]
        if self.extract:
            names.append(self.extract.name)
        return names


@dataclass
class PointUpload(Upload):
    """Address files or approved stops for the scenario `replaces`, which are being checked."""

    kind: str = "addresses"
    """This is "addresses" or "approved"."""
    sources: tuple[Source, ...] = ()
    long_tables: Sequence[LongTable] = ()
    mapping: TableMapping | None = None
    """How the files are to be read, as the planner last saw it."""

    @property
    def byte_count(self) -> int:
        """The size of the files that it holds whole."""
        return sum(len(source.data) for source in self.sources)


@dataclass
class RoutesUpload(Upload):
    """A table of routes that is being checked, to compare with the scenario `replaces`."""

    rules: Rules = field(default_factory=Rules)
    search: Search = field(default_factory=Search)
    scenario: Scenario | None = None
    """The routes as the planner last saw them, or None if they were refused."""


class Uploads:
    """The uploads that the server holds in memory."""

    def __init__(self) -> None:
        self._uploads: list[Upload] = []
        self._lock = Lock()

    def keep(self, upload: Upload) -> None:
        """Hold an upload in memory. Drop any that have expired, and others if there is no room."""
        with self._lock:
            now_seconds = time.monotonic()
            recent = [held for held in self._uploads if now_seconds - held.created < KEEP_SECONDS]
            kept = [*(held for held in recent if held is not upload), upload][-MAX_UPLOADS:]
            while len(kept) > 1 and sum(held.byte_count for held in kept) > MAX_HELD_BYTES:
                largest = max(kept[:-1], key=lambda held: held.byte_count)
                kept = [held for held in kept if held is not largest]
            self._uploads = kept

    def take(self, token: str | None) -> Upload | None:
        """Remove and return the upload with this token, or return None if there is none."""
        with self._lock:
            found = next((upload for upload in self._uploads if upload.token == token), None)
            self._uploads = [upload for upload in self._uploads if upload is not found]
            return found

    def find(self, token: str | None) -> Upload | None:
        """Return the upload with this token, or None if there is none."""
        with self._lock:
            return next((upload for upload in self._uploads if upload.token == token), None)

    def require(self, token: str | None) -> Upload:
        """Return the upload with this token. Raise `InputError` if it is no longer held."""
        if upload := self.find(token):
            return upload
        raise InputError("That upload has expired. Drop the files on the page again.")

    def clear(self) -> None:
        with self._lock:
            self._uploads = []


uploads = Uploads()
