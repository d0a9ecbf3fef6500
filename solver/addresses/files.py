"""A district's own address points, or the Census Bureau's TIGER address ranges."""

import io
import re
import warnings
from collections.abc import Iterator, Sequence
from functools import lru_cache
from pathlib import PurePath

from solver.addresses.gazetteer import Gazetteer, House, Span
from solver.addresses.parsing import NUMBER
from solver.io.point_tables import point_rows
from solver.io.reading.vocabulary import words_of
from solver.io.tables import Source, tables_in
from solver.io.tables.archive import ZIP_MARK, unpacked
from solver.io.tables.shapefiles import SHAPEFILE_PARTS
from solver.model.errors import InputError

STREET = r"(st|str|street|road|rd)"
COLUMNS = {
    "number": r"(add|addr|address|house|hse|st|street)?(number|num|no|nbr)|housenumber",
    "suffix": r"(add|addr|address)?(num|number)(suf|suffix)",
    "before": rf"{STREET}?(predir|prefix|predirection)",
    "street": rf"(addr)?{STREET}(name|nam)?",
    "type": rf"{STREET}?(postyp|posttype|postype|suffix|suftype)|{STREET}type",
    "after": rf"{STREET}?(posdir|postdir|sufdir)",
    "whole_street": rf"full{STREET}?name|full{STREET}|{STREET}(full|fullname)",
    "whole": r"(full|site|situs|street)?(address|addr|addres)",
    "town": r"(addr|post)?(city|town|comm|community|municipality)",
    "postcode": r"(addr)?(zip|zip5|zipcode|postcode|postalcode)",
}
RANGE_ENDS = ("FROMHN", "TOHN"), ("FROMADD", "TOADD")


def gazetteer_of(sources: Sequence[Source]) -> Gazetteer:
    entries: list[House | Span] = list(_ranges(sources))
    for table in () if entries else tables_in(sources):
        for _, cells, point in point_rows(table):
            entries += _house(cells, point)
    if not entries:
        raise InputError(
            f"{sources[0].name}: it has no addresses. Give points with a number and a street or "
            "with a whole address, or a TIGER file of address ranges (ADDRFEAT)."
        )
    return Gazetteer(entries)


@lru_cache(maxsize=500)
def _field(heading: str) -> str | None:
    plain = "".join(words_of(heading))
    return next((name for name, own in COLUMNS.items() if re.fullmatch(own, plain)), None)


def _house(cells: dict[str, str], point: tuple[float, float]) -> list[House]:
    row = dict.fromkeys(COLUMNS, "") | {_field(h) or "": own for h, own in cells.items() if own}
    parts = (row[own] for own in ("before", "street", "type", "after"))
    number, street = row["number"] + row["suffix"], row["whole_street"] or " ".join(parts).strip()
    line = row["whole"].partition(",")[0].lower()
    if not (number and street) and (found := NUMBER.match(line)):
        number, street = found[1], line[found.end() :]
    return [House(number, street, point, row["town"], row["postcode"])] * bool(number and street)


def _ranges(sources: Sequence[Source]) -> Iterator[Span]:
    import shapefile

    for source in [own for own in sources if own.data.startswith(ZIP_MARK)]:
        if source.name.lower().endswith(".zip"):
            sources = [*sources, *unpacked(source, (*SHAPEFILE_PARTS, ".csv"))]
    files = {str(PurePath(own.name.lower())): own for own in sources}
    for name in (own for own in files if own.endswith(".shp") and f"{own[:-3]}dbf" in files):
        parts = {own: io.BytesIO(files[name[:-3] + own].data) for own in ("shp", "dbf")}
        try:
            with warnings.catch_warnings(action="ignore"):
                reader = shapefile.Reader(**parts, encoding="utf-8", encodingErrors="replace")
                rows = list(reader.iterShapeRecords()) if "LINE" in reader.shapeTypeName else []
        except Exception:  # the parser raises whatever a damaged file leads it to
            raise InputError(f"{files[name].name}: it cannot be read as a shapefile.") from None
        for row in rows:
            if row.record and row.shape and len(row.shape.points) > 1:
                record = {key.upper(): str(own or "") for key, own in row.record.as_dict().items()}
                yield from _sides(record, tuple((own[0], own[1]) for own in row.shape.points))


def _sides(record: dict[str, str], line: tuple[tuple[float, float], ...]) -> Iterator[Span]:
    is_in_degrees = abs(line[0][0]) <= 180 and abs(line[0][1]) <= 90
    for letter, side in ("L", 1), ("R", -1):
        for ends in RANGE_ENDS if is_in_degrees and record.get("FULLNAME") else ():
            first, last = (record.get(letter + own, "") for own in ends)
            if first.isdecimal() and last.isdecimal():
                step = 1 if (int(first) - int(last)) % 2 else 2
                postcode = record.get(f"ZIP{letter}", "")
                yield Span(int(first), int(last), record["FULLNAME"], line, side, postcode, step)
