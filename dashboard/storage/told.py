"""The times that families hold at each step of an issue, kept so as to be worked out only once."""

import json
import zlib
from contextlib import suppress

from dashboard.access import NotAllowedError
from dashboard.storage.database import Database, DiskFullError
from solver.model.service import ToldRide, ToldTimes


class Told:
    """The workspace's table of told times, each under a hash of the plans that led up to it."""

    def __init__(self, database: Database) -> None:
        self._database = database

    def get(self, fingerprint: str) -> ToldTimes | None:
        rows = self._database.rows("SELECT times FROM told WHERE fingerprint = ?", fingerprint)
        if not rows:
            return None
        pairs = json.loads(zlib.decompress(rows[0]["times"]))
        return {ToldRide(*ride): times for ride, times in pairs}

    def put(self, district_id: int, fingerprint: str, told: ToldTimes) -> None:
        """Store them if there is room and this person may. They can always be worked out again."""
        packed = zlib.compress(json.dumps(list(told.items())).encode())
        query = "INSERT OR IGNORE INTO told SELECT ?, id, ? FROM districts WHERE id = ?"
        with suppress(DiskFullError, NotAllowedError):
            self._database.rows(query, fingerprint, packed, district_id)
