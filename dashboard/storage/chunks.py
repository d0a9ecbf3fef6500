"""Store a JSON document as chunks, so that documents share whatever they have in common.

The content decides where a chunk ends: after each list item whose checksum is a multiple of
`ITEMS_PER_CHUNK`. An edit therefore changes only the chunks around it, however far it shifts the
rest of the document.
"""

import hashlib
import json
import re
import sqlite3
import zlib
from collections.abc import Iterable
from itertools import accumulate, pairwise
from typing import NamedTuple

ITEMS_PER_CHUNK = 16
"""The average number of list items in a chunk."""
ITEM_SEPARATOR = re.compile(rb"\},\{|\],\[")
"""Lists of lists are cut at the same places as lists of objects."""


class Chunk(NamedTuple):
    """One piece of a document, with its hash."""

    digest: bytes
    data: bytes


_following: dict[bytes, Chunk] = {}
"""The chunk that came after each digest in the last document. The first is under no bytes."""


def store_chunks(connection: sqlite3.Connection, district_id: int, document: bytes) -> bytes:
    """Store a scenario's JSON (`document`) in chunks, so that its versions can share storage.

    Only the chunks that the district does not have yet are added. Return the compressed list of
    chunk ids, from which `join_chunks` rebuilds the document.
    """
    return store_chunk_lists(connection, district_id, [split_into_chunks(document)])[0]


def store_chunk_lists(
    connection: sqlite3.Connection, district_id: int, documents: Iterable[list[Chunk]]
) -> list[bytes]:
    """Do the same as `store_chunks` for each of some documents that are already split."""
    query = "SELECT digest, id FROM chunks WHERE district = ?"
    ids_by_digest = dict(map(tuple, connection.execute(query, (district_id,))))
    packed = []
    for chunks in documents:
        for digest, data in chunks:
            if digest not in ids_by_digest:
                ids_by_digest[digest] = connection.execute(
                    "INSERT INTO chunks (district, digest, data) VALUES (?, ?, ?)",
                    (district_id, digest, zlib.compress(data)),
                ).lastrowid
        packed.append(_pack_ids([ids_by_digest[chunk.digest] for chunk in chunks]))
    return packed


def join_chunks(connection: sqlite3.Connection, packed_ids: bytes) -> bytes:
    """Rebuild a document from the compressed list of chunk ids that `store_chunks` returned."""
    return ChunkReader().join(connection, packed_ids)


class ChunkReader:
    """Rebuilds one document after another, decompressing only what each does not share."""

    def __init__(self) -> None:
        self._last: dict[bytes, bytes] = {}
        """The last document's chunks, by digest. A deleted chunk's id may be used again."""

    def join(self, connection: sqlite3.Connection, packed_ids: bytes) -> bytes:
        """Do the same as `join_chunks`."""
        chunk_ids = _unpack_ids(packed_ids)
        query = "SELECT id, digest, data FROM chunks WHERE id IN (SELECT value FROM json_each(?))"
        rows = connection.execute(query, (json.dumps(chunk_ids),)).fetchall()
        self._last = {
            digest: self._last.get(digest) or zlib.decompress(data) for _, digest, data in rows
        }
        chunks = {chunk_id: self._last[digest] for chunk_id, digest, _ in rows}
        return b"".join(chunks[chunk_id] for chunk_id in chunk_ids)


def delete_unused_chunks(connection: sqlite3.Connection, district_id: int) -> None:
    """Delete the district's stored pieces of JSON that no version of a scenario still uses."""
    versions = connection.execute("SELECT chunks FROM versions WHERE district = ?", (district_id,))
    used_ids = {chunk_id for [packed_ids] in versions for chunk_id in _unpack_ids(packed_ids)}
    connection.execute(
        "DELETE FROM chunks WHERE district = ? AND id NOT IN (SELECT value FROM json_each(?))",
        (district_id, json.dumps(list(used_ids))),
    )


def forget_last_document() -> None:
    _following.clear()


def _pack_ids(chunk_ids: list[int]) -> bytes:
    """Compress a list of ids as their differences, which are mostly 1 and so compress well."""
    differences = [later - earlier for earlier, later in pairwise([0, *chunk_ids])]
    return zlib.compress(json.dumps(differences).encode())


def _unpack_ids(packed_ids: bytes) -> list[int]:
    """Return the list of ids that `_pack_ids` compressed."""
    return list(accumulate(json.loads(zlib.decompress(packed_ids))))


def split_into_chunks(document: bytes) -> list[Chunk]:
    """Cut a JSON document into pieces, so that similar documents share most pieces.

    A cut follows each list item whose checksum is a multiple of `ITEMS_PER_CHUNK`. Cuts thus depend
    on content and not on position, and an edit changes only the pieces near it.
    Where the document goes on as the last one did, its pieces are known without looking inside.
    """
    chunks: list[Chunk] = []
    start, digest = 0, b""
    while start < len(document):
        chunk = _following.get(digest)
        if not (chunk and document.startswith(chunk.data, start)):
            data = document[start : _next_cut(document, start)]
            chunk = Chunk(hashlib.sha256(data).digest()[:16], data)
        chunks.append(chunk)
        start, digest = start + len(chunk.data), chunk.digest
    _following.clear()
    # The last chunk ends where the document does, which is no cut in another one.
    _following.update(zip([b"", *(chunk.digest for chunk in chunks)], chunks[:-1], strict=False))
    return chunks


def _next_cut(document: bytes, start: int) -> int:
    """Return where the chunk that begins at `start` ends."""
    for separator in ITEM_SEPARATOR.finditer(document, start):
        if zlib.crc32(document[start : separator.start()]) % ITEMS_PER_CHUNK == 0:
            return separator.end()
        start = separator.end()
    return len(document)
