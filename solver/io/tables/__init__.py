"""Turn a file's bytes into rows of text. Its contents decide its format, and not its name."""

from collections.abc import Sequence

from solver.io import limits
from solver.io.tables.archive import refuse_if_too_large
from solver.io.tables.datasets import SHAPEFILE_PARTS, TABLE_SUFFIXES, Dataset, datasets_in
from solver.io.tables.delimited import read_delimited
from solver.io.tables.encoding import decode
from solver.io.tables.table import Source, Table
from solver.io.tables.workbook import read_workbook
from solver.model.errors import InputError
from solver.runtime.memory import collector_paused

__all__ = ["SHAPEFILE_PARTS", "TABLE_SUFFIXES", "Source", "Table", "read_all_tables", "read_tables"]


@collector_paused()
def read_all_tables(sources: Sequence[Source], encoding: str | None = None) -> list[Table]:
    """Read every table in these files, and give each a different name.

    A shapefile's parts are read together. `encoding` is for text that is not Unicode. Raises one
    `InputError` with the problems of all the files.
    """
    datasets, left_out = datasets_in(sources)
    packed = [file for dataset in datasets for file in dataset.files if file.archive]
    refuse_if_too_large(packed, limits.UNPACKED_TABLE_BYTES)
    tables: dict[str, Table] = {}
    problems: list[str] = []
    for dataset in datasets:
        try:
            found = dataset_tables(dataset, encoding)
        except InputError as error:
            problems += error.problems
            continue
        for table in found:
            if table.name in tables:
                table.name += f" ({len(tables) + 1})"
            tables[table.name] = table
        if len(tables) > limits.TABLES:
            raise InputError(
                f"{dataset.name}: this is over the limit of {limits.TABLES:,} tables. Load fewer "
                "files, sheets or layers."
            )
    if problems:
        raise InputError(*problems)
    if left_out:
        next(iter(tables.values())).left_out += left_out
    return list(tables.values())


def read_tables(source: Source, encoding: str | None = None) -> list[Table]:
    """Read one file's tables: one, or one for each sheet, layer or packed file that has rows."""
    return read_all_tables([source], encoding)


def dataset_tables(dataset: Dataset, encoding: str | None = None) -> list[Table]:
    """Read the tables of one dataset. Raises `InputError` if it has none, or cannot be read."""
    if dataset.is_gis:
        from solver.io.tables.gis import Selection, dataset_layers  # slow to import
        from solver.io.tables.layers import layer_tables

        selection = Selection(first=limits.ROWS + 1, as_typed=True, encoding=encoding)
        return layer_tables(dataset.name, dataset_layers(dataset, selection))
    source = dataset.files[0].source()
    if dataset.format == "workbook":
        tables = read_workbook(source)
    else:
        text, warnings = decode(source, encoding)
        tables = [read_delimited(source.name, text)]
        tables[0].to_check += warnings
    if filled := [table for table in tables if table.rows]:
        return filled
    raise InputError(f"{source.name}: it is empty.")
