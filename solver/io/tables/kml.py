"""KML, as Google My Maps, Google Earth and a GIS write it. Each folder is a table."""

import html
import re
from collections.abc import Iterator
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

from solver.io import limits
from solver.io.tables.features import Feature, layer_table, with_points
from solver.io.tables.table import Source, Table, table_name, too_many_rows
from solver.model.errors import InputError

FOLDERS = "Folder", "Document"
LONGEST_DESCRIPTION = 20_000
TABLE_ROW = re.compile(r"<t[dh][^<>]*>([^<>]*)</t[dh]>\s*<td[^<>]*>([^<>]*)</td>\s*</tr>", re.I)


def is_kml(source: Source) -> bool:
    start = source.data[:4000].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n")
    return start.startswith(b"<") and bool(re.search(rb"<(\w+:)?kml\b", start))


def read_kml(source: Source) -> list[Table]:
    layers = _Parser(source.name).parse(source.data)
    tables = [
        layer_table(table_name(source.name, own) if own else source.name, features, None)
        for own, features in layers.items()
    ]
    return with_points(source.name, tables)


class _Parser:
    """It holds one placemark's elements at a time, and takes no entities of the file's own."""

    def __init__(self, name: str) -> None:
        self._name, self._builder, self._count = name, TreeBuilder(), 0
        self._open: list[Element] = []
        self._layers: dict[str, list[Feature]] = {}

    def parse(self, data: bytes) -> dict[str, list[Feature]]:
        parser = expat.ParserCreate()
        parser.buffer_text = True
        parser.StartElementHandler, parser.EndElementHandler = self._start, self._end
        parser.CharacterDataHandler = self._builder.data
        parser.EntityDeclHandler = self._refuse_entity
        try:
            parser.Parse(data.lstrip(b" \t\r\n"), True)
        except InputError:
            raise
        except (expat.ExpatError, LookupError, ValueError) as error:
            raise InputError(f"{self._name}: its KML is damaged ({error}).") from None
        return self._layers

    def _refuse_entity(self, *_declaration: object) -> None:
        raise InputError(f"{self._name}: it declares XML entities, which KML does not use.")

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        if len(self._open) == limits.XML_DEPTH:
            raise InputError(
                f"{self._name}: its XML is nested past the limit of {limits.XML_DEPTH} levels."
            )
        self._open.append(self._builder.start(tag.rpartition(":")[2], attributes))

    def _end(self, tag: str) -> None:
        element = self._builder.end(tag.rpartition(":")[2])
        self._open.pop()
        if element.tag == "Placemark" and self._open:
            del self._open[-1][-1]
            names = (own.findtext("name") for own in self._open[::-1] if own.tag in FOLDERS)
            layer = next(filter(None, names), "").strip()
            self._layers.setdefault(layer, []).append(_feature(element))
            self._count += 1
            if self._count > limits.ROWS:
                raise too_many_rows(self._name)
        elif self._open and self._open[-1].tag in (*FOLDERS, "kml") and element.tag != "name":
            del self._open[-1][-1]


def _feature(placemark: Element) -> Feature:
    stated = {own.get("name", ""): own.findtext("value") for own in placemark.iter("Data")}
    stated |= {own.get("name", ""): own.text for own in placemark.iter("SimpleData")}
    description = (placemark.findtext("description") or "")[:LONGEST_DESCRIPTION]
    attributes = stated or dict(_described(description)) or {"Notes": description}
    if not any(key.lower() == "name" for key in attributes):
        attributes = {"Label": placemark.findtext("name"), **attributes}
    points = [own.findtext("coordinates") or "" for own in placemark.iter("Point")]
    if len(points) != 1:
        shapes = (own.tag for own in placemark.iter() if own.tag in ("LineString", "Polygon"))
        return Feature(attributes, shape="MultiPoint" if points else next(shapes, ""))
    try:
        x, y = map(float, points[0].split(",")[:2])
    except ValueError:
        return Feature(attributes)
    return Feature(attributes, (x, y))


def _described(description: str) -> Iterator[tuple[str, str]]:
    """The attributes in a description: a table of two columns, or lines like "Riders: 4"."""
    pairs = TABLE_ROW.findall(re.sub(r"</?(b|i|strong|font|span)\b[^<>]*>", "", description))
    if not pairs:
        text = re.sub(r"<[^<>]*>", "", re.sub(r"(?i)<(br|/p|/div|/li)\b[^<>]*>", "\n", description))
        pairs = re.findall(
            r"(?:^|[;|])([^\W\d][^:=\n;|]{0,40}| [^:=\n;|]{1,40})[:=]([^\n;|]*)", text, re.M
        )
    for key, value in pairs:
        yield html.unescape(key).strip(), html.unescape(value).replace("<Null>", "")
