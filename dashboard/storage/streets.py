"""A district's street files, stored once each however many of its scenarios use them."""

import sqlite3
from dataclasses import replace

from dashboard.storage.database import Database
from solver.model.district import District


def without_street_data(district: District) -> District:
    return replace(district, streets=district.streets and replace(district.streets, data=b""))


def store_street_data(connection: sqlite3.Connection, owner: int, district: District) -> None:
    if streets := district.streets:
        connection.execute(
            "INSERT OR IGNORE INTO streets VALUES (?, ?, ?)", (owner, streets.digest, streets.data)
        )


def street_data(database: Database, digest: str) -> bytes:
    return bytes(database.row("SELECT data FROM streets WHERE digest = ? LIMIT 1", digest)[0])


def with_street_data(database: Database, district: District) -> District:
    streets = district.streets
    return replace(
        district, streets=streets and replace(streets, data=street_data(database, streets.digest))
    )
