"""Write tables in every form that the reader takes."""

import csv
import datetime
import io
import json
import zipfile
from html import escape
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import openpyxl
import pyogrio
import pyproj
import shapefile
import shapely
import xlwt
from odf import opendocument, table, text


def delimited(rows, delimiter=",", encoding="utf-8", line_end="\n"):
    buffer = io.StringIO()
    csv.writer(buffer, delimiter=delimiter, lineterminator=line_end).writerows(rows)
    return buffer.getvalue().encode(encoding)


def _saved(book):
    buffer = io.BytesIO()
    book.save(buffer)
    return buffer.getvalue()


def xlsx(*sheets):
    book = openpyxl.Workbook(write_only=True)
    for rows in sheets:
        sheet = book.create_sheet()
        for row in rows:
            sheet.append(row)
    return _saved(book)


def xls(*sheets):
    book, clock = xlwt.Workbook(), xlwt.easyxf(num_format_str="h:mm")
    for number, rows in enumerate(sheets):
        sheet = book.add_sheet(f"Sheet{number}")
        for row_index, row in enumerate(rows):
            for column, cell in enumerate(row):
                sheet.write(
                    row_index, column, cell, *([clock] if isinstance(cell, datetime.time) else [])
                )
    return _saved(book)


def ods(*sheets):
    book = opendocument.OpenDocumentSpreadsheet()
    for number, rows in enumerate(sheets):
        sheet = table.Table(name=f"Sheet{number}", parent=book.spreadsheet)
        for row in rows:
            line = table.TableRow(parent=sheet)
            for cell in row or [""]:
                if isinstance(cell, datetime.time):
                    typed = {"valuetype": "time", "timevalue": cell.strftime("PT%HH%MM%SS")}
                else:
                    typed = (
                        {"valuetype": "string"}
                        if isinstance(cell, str)
                        else {"valuetype": "float", "value": cell}
                    )
                text.P(text=str(cell), parent=table.TableCell(parent=line, **typed))
    return _saved(book)


def geojson(rows):
    records = [dict(zip(rows[0], row, strict=True)) for row in rows[1:]]
    features = [
        {
            "type": "Feature",
            "geometry": {
                "type": "Point",
                "coordinates": [record.pop("longitude"), record.pop("latitude")],
            },
            "properties": record,
        }
        for record in records
    ]
    return json.dumps({"type": "FeatureCollection", "features": features}).encode()


def zipped(files):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return buffer.getvalue()


def _features(rows, code=4326):
    """Return each row's other cells by heading, and its point in the EPSG system `code`."""
    convert = pyproj.Transformer.from_crs(4326, code, always_xy=True).transform
    records = [dict(zip(rows[0], row, strict=True)) for row in rows[1:]]
    return [
        (record, convert(record.pop("longitude"), record.pop("latitude"))) for record in records
    ]


KML_STYLES = {
    "data": ("<ExtendedData>{}</ExtendedData>", '<Data name="{}"><value>{}</value></Data>'),
    "schema": (
        "<ExtendedData><SchemaData>{}</SchemaData></ExtendedData>",
        '<SimpleData name="{}">{}</SimpleData>',
    ),
    "table": (
        "<description><![CDATA[<table>{}</table>]]></description>",
        '<tr bgcolor="#fff"><td>{}</td>\n<td>{}</td></tr>',
    ),
    "lines": ("<description><![CDATA[{}]]></description>", "<b>{}</b>: {}<br>"),
}


def kml(*layers, style="data"):
    """Write KML with a folder for each table. The first also has a route, drawn as a line."""
    outer_markup, field_markup = KML_STYLES[style]
    folders = [
        "".join(
            f"<Placemark><name>{escape(record.pop('name'))}</name>"
            + outer_markup.format(
                "".join(field_markup.format(key, escape(str(cell))) for key, cell in record.items())
            )
            + f"<Point><coordinates>\n {x},{y},0 </coordinates></Point></Placemark>"
            for record, (x, y) in _features(rows)
        )
        for rows in layers
    ]
    folders[0] += (
        "<Placemark><LineString><coordinates>0,0 1,1</coordinates></LineString></Placemark>"
    )
    body = "".join(
        f"<Folder><name>Layer {number}</name>{folder}</Folder>"
        for number, folder in enumerate(folders)
    )
    return f'<kml xmlns="http://www.opengis.net/kml/2.2"><Document>{body}</Document></kml>'.encode()


def shapefile_parts(rows, name, code=4326, encoding="utf-8"):
    parts = {suffix: io.BytesIO() for suffix in ("shp", "shx", "dbf")}
    features = _features(rows, code)
    with shapefile.Writer(**parts, encoding=encoding) as writer:
        for key, cell in features[0][0].items():
            writer.field(key, "C" if isinstance(cell, str) else "N", 30)
        for record, point in features:
            writer.point(*point)
            writer.record(*record.values())
    files = {f"{name}.{suffix}": part.getvalue() for suffix, part in parts.items()}
    return files | {f"{name}.prj": pyproj.CRS(code).to_wkt("WKT1_ESRI").encode()}


def write_layers(path, driver, layers, code=4326):
    """Write tables as the layers of a GIS file, with one of GDAL's drivers."""
    for number, rows in enumerate(layers):
        records, points = zip(*_features(rows, code), strict=True)
        columns = [np.array([record[key] for record in records]) for key in records[0]]
        pyogrio.raw.write(
            path,
            shapely.to_wkb(shapely.points(points)),
            [cells.astype("int32") if cells.dtype.kind == "i" else cells for cells in columns],
            list(records[0]),
            layer=f"layer{number}",
            driver=driver,
            geometry_type="Point",
            crs=f"EPSG:{code}",
        )
    return path


def geopackage(*layers, code=4326):
    with TemporaryDirectory() as folder:
        return write_layers(Path(folder, "a.gpkg"), "GPKG", layers, code).read_bytes()


def geodatabase_parts(*layers, code=4326):
    with TemporaryDirectory() as folder:
        path = write_layers(Path(folder, "a.gdb"), "OpenFileGDB", layers, code)
        return {f"county.gdb/{part.name}": part.read_bytes() for part in path.iterdir()}


def geojson_lines(rows):
    features = json.loads(geojson(rows))["features"]
    return "".join(json.dumps(feature) + "\n" for feature in features).encode()
