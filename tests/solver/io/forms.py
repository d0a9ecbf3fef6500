"""Write tables in every form that the reader takes."""

import csv
import datetime
import io
import json

import openpyxl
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
        for r, row in enumerate(rows):
            for c, cell in enumerate(row):
                sheet.write(r, c, cell, *([clock] if isinstance(cell, datetime.time) else []))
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
            "geometry": {"type": "Point", "coordinates": [r.pop("longitude"), r.pop("latitude")]},
            "properties": r,
        }
        for r in records
    ]
    return json.dumps({"type": "FeatureCollection", "features": features}).encode()
