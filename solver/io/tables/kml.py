"""Read KML, as Google My Maps, Google Earth and a GIS write it. Each folder is a table."""

import html
import re
from collections.abc import Iterator
from typing import Any
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

import numpy as np
import shapely

from solver.io import limits
from solver.io.tables.layers import Layer, refuse_many_attributes
from solver.io.tables.table import Source, table_name, too_many_rows
from solver.model.errors import InputError

FOLDERS = "Folder", "Document"
LONGEST_DESCRIPTION = 20_000
TABLE_ROW = re.compile(r"<t[dh][^<>]*>([^<>]*)</t[dh]>\s*<td[^<>]*>([^<>]*)</td>\s*</tr>", re.I)

Feature = tuple[dict[str, Any], Any]
"""A placemark's attributes by name, and its Shapely geometry or None."""


def kml_layers(source: Source) -> list[Layer]:
    """Read each KML folder's placemarks as a layer, or raise `InputError`."""
    layers = []
    for folder, features in _Parser(source.name).parse(source.data).items():
        name = table_name(source.name, folder) if folder else source.name
        records, shapes = zip(*features, strict=True)
        headings = dict.fromkeys(heading for record in records for heading in record)
        refuse_many_attributes(name, len(headings))
        columns = {key: np.array([row.get(key) for row in records], object) for key in headings}
        layers.append(Layer.of(name, columns, shapes, None))
    return layers


class _Parser:
    """A streaming KML parser.

    It keeps only one placemark's elements in memory, and refuses a file that declares XML entities.
    """

    def __init__(self, name: str) -> None:
        self._name = name
        self._builder = TreeBuilder()
        self._placemark_count = 0
        self._open_elements: list[Element] = []
        self._layers: dict[str, list[Feature]] = {}

    def parse(self, data: bytes) -> dict[str, list[Feature]]:
        """Return the features of a KML document, by the name of the folder that holds them."""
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
            raise InputError(
                f"{self._name}: its KML is damaged ({error}). Export it again."
            ) from None
        return self._layers

    def _refuse_entity(self, *_declaration: object) -> None:
        """Reject a file that declares an XML entity, which could expand without limit."""
        raise InputError(
            f"{self._name}: it declares XML entities, which KML does not use. Export it again from "
            "your mapping program."
        )

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        """Handle an opening XML tag in a KML file by starting to build its element.

        Raises `InputError` if elements are nested too deeply.
        """
        if len(self._open_elements) == limits.XML_DEPTH:
            raise InputError(
                f"{self._name}: its XML is nested past the limit of {limits.XML_DEPTH} levels. "
                "It may be damaged, so export it again."
            )
        self._open_elements.append(self._builder.start(tag.rpartition(":")[2], attributes))

    def _end(self, tag: str) -> None:
        """Close an element. A placemark becomes a feature, and what is not needed is discarded."""
        element = self._builder.end(tag.rpartition(":")[2])
        self._open_elements.pop()
        if element.tag == "Placemark" and self._open_elements:
            del self._open_elements[-1][-1]
            folders = [parent for parent in self._open_elements[::-1] if parent.tag in FOLDERS]
            names = (folder.findtext("name") for folder in folders)
            layer = next(filter(None, names), "").strip()
            self._layers.setdefault(layer, []).append(_placemark_feature(element))
            self._placemark_count += 1
            if self._placemark_count > limits.ROWS:
                raise too_many_rows(self._name)
        elif (
            self._open_elements
            and self._open_elements[-1].tag in (*FOLDERS, "kml")
            and element.tag != "name"
        ):
            del self._open_elements[-1][-1]


def _placemark_feature(placemark: Element) -> Feature:
    """Convert a placemark. Its attributes come from its data fields, or else its description."""
    stated = {data.get("name", ""): data.findtext("value") for data in placemark.iter("Data")}
    stated |= {data.get("name", ""): data.text for data in placemark.iter("SimpleData")}
    description = (placemark.findtext("description") or "")[:LONGEST_DESCRIPTION]
    attributes = stated or dict(_attributes_in_description(description)) or {"Notes": description}
    if not any(key.lower() == "name" for key in attributes):
        attributes = {"Label": placemark.findtext("name"), **attributes}
    return attributes, _placemark_shape(placemark)


def _placemark_shape(placemark: Element) -> Any:
    """Return a placemark's points, or else its lines or areas, or None if it has no valid ones."""
    for tag, build_part, join in (
        ("Point", lambda positions: shapely.Point(positions[0]), shapely.MultiPoint),
        ("LineString", shapely.LineString, shapely.MultiLineString),
        ("LinearRing", shapely.Polygon, shapely.MultiPolygon),
    ):
        texts = [part.findtext("coordinates") or "" for part in placemark.iter(tag)]
        if texts:
            try:
                return join([build_part(_positions(text)) for text in texts])
            except (ValueError, LookupError, shapely.errors.ShapelyError):
                return None
    return None


def _positions(text: str) -> list[tuple[float, float]]:
    """Parse KML's list of positions, each of which is "x,y" or "x,y,height"."""
    positions = (position.split(",") for position in re.sub(r"\s?,\s*", ",", text).split())
    return [(float(x), float(y)) for x, y, *_ in positions]


def _attributes_in_description(description: str) -> Iterator[tuple[str, str]]:
    """Yield the names and values in a two-column HTML table, or in lines like "Riders: 4"."""
    unstyled = re.sub(r"</?(b|i|strong|font|span)\b[^<>]*>", "", description)
    pairs = TABLE_ROW.findall(unstyled)
    if not pairs:
        with_line_breaks = re.sub(r"(?i)<(br|/p|/div|/li)\b[^<>]*>", "\n", description)
        text = re.sub(r"<[^<>]*>", "", with_line_breaks)
        pairs = re.findall(
            r"(?:^|[;|])([^\W\d][^:=\n;|]{0,40}| [^:=\n;|]{1,40})[:=]([^\n;|]*)", text, re.M
        )
    for key, value in pairs:
        yield html.unescape(key).strip(), html.unescape(value).replace("<Null>", "")
