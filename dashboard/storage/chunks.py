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
from itertools import accumulate, pairwise
from typing import NamedTuple

ITEMS_PER_CHUNK = 16
"""The average number of list items in a chunk."""
ITEM_SEPARATOR = re.compile(rb"\},\{|\],\[")
"""Lists of lists are cut at the same places as lists of objects."""


class _Chunk(NamedTuple):
    digest: bytes
    data: bytes


_following: dict[bytes, _Chunk] = {}
"""The chunk that came after each digest in the last document. The first is under no bytes."""


def store_chunks(connection: sqlite3.Connection, district_id: int, document: bytes) -> bytes:
    """Store a scenario's JSON (`document`) in chunks, so that its versions can share storage.

    Only the chunks that the district does not have yet are added. Return the compressed list of
    chunk ids, from which `join_chunks` rebuilds the document.
    """
    query = "SELECT digest, id FROM chunks WHERE district = ?"
    ids_by_digest = dict(map(tuple, connection.execute(query, (district_id,))))
    chunk_ids = []
    for digest, chunk in _split_into_chunks(document):
        if digest not in ids_by_digest:
            ids_by_digest[digest] = connection.execute(
                "INSERT INTO chunks (district, digest, data) VALUES (?, ?, ?)",
                (district_id, digest, zlib.compress(chunk)),
            ).lastrowid
        chunk_ids.append(ids_by_digest[digest])
    return _pack_ids(chunk_ids)


def join_chunks(connection: sqlite3.Connection, packed_ids: bytes) -> bytes:
    """Rebuild a document from the compressed list of chunk ids that `store_chunks` returned."""
    chunk_ids = _unpack_ids(packed_ids)
    query = "SELECT id, data FROM chunks WHERE id IN (SELECT value FROM json_each(?))"
    chunks = dict(map(tuple, connection.execute(query, (json.dumps(chunk_ids),))))
    return b"".join(zlib.decompress(chunks[chunk_id]) for chunk_id in chunk_ids)


def delete_unused_chunks(connection: sqlite3.Connection, district_id: int) -> None:
    """Delete the district's stored pieces of JSON that no version of a scenario still uses."""
    versions = connection.execute("SELECT chunks FROM versions WHERE district = ?", (district_id,))
    used_ids = {chunk_id for [packed_ids] in versions for chunk_id in _unpack_ids(packed_ids)}
    connection.execute(
        "DELETE FROM chunks WHERE district = ? AND id NOT IN (SELECT value FROM json_each(?))",
        (district_id, json.dumps(list(used_ids))),
    )


def _pack_ids(chunk_ids: list[int]) -> bytes:
    """Compress a list of ids as their differences, which are mostly 1 and so compress well."""
    differences = [later - earlier for earlier, later in pairwise([0, *chunk_ids])]
    return zlib.compress(json.dumps(differences).encode())


def _unpack_ids(packed_ids: bytes) -> list[int]:
    """Return the list of ids that `_pack_ids` compressed."""
    return list(accumulate(json.loads(zlib.decompress(packed_ids))))


def _split_into_chunks(document: bytes) -> list[_Chunk]:
    """Cut a JSON document into pieces, so that similar documents share most pieces.

    A cut follows each list item whose checksum is a multiple of `ITEMS_PER_CHUNK`. Cuts thus depend
    on content and not on position, and an edit changes only the pieces near it.
    Where the document goes on as the last one did, its pieces are known without looking inside.
    """
    chunks: list[_Chunk] = []
    start, digest = 0, b""
    while start < len(document):
        chunk = _following.get(digest)
        if not (chunk and document.startswith(chunk.data, start)):
            data = document[start : _next_cut(document, start)]
            chunk = _Chunk(hashlib.sha256(data).digest()[:16], data)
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
