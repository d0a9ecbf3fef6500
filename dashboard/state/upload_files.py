"""Sort dropped files into an upload's tables, address files and street map."""

from dashboard.state.address_files import SampledFile, sampled_files
from dashboard.state.uploads import Upload
from solver.io.long_tables import open_long_tables
from solver.io.reading import Choices, read_tables_into_district
from solver.io.tables import Source, Table, read_all_tables
from solver.model.errors import InputError

STREET_SUFFIXES = ".osm", ".pbf"


def combine_files(waiting: Upload | None, files: list[Source], choices: Choices) -> Upload:
    """Return a new upload with these files and any that were dropped earlier and are `waiting`.

    A new file replaces a waiting one that has the same name or the same kind, such as a roster.
    `choices` says how to read them.
    """
    street_files = [file for file in files if file.name.lower().endswith(STREET_SUFFIXES)]
    other_files = [file for file in files if file not in street_files]
    samples = sampled_files(other_files)
    address_files = [file for file in samples if file.looks_like_addresses]
    address_sources = [source for file in address_files for source in file.sources]
    tables = read_all_tables([file for file in other_files if file not in address_sources])
    if not (tables or waiting):
        contents, row = ("addresses", "Homes") if address_files else ("streets", "Streets")
        raise InputError(
            f"{(other_files or files)[0].name} has only {contents}. Load it together with the "
            "schools and the stops or roster. To add it to the open district, use the button "
            f"beside {row} below."
        )
    upload = Upload(extract=street_files[-1] if street_files else None)
    upload.samples, upload.address_files = samples, address_files
    if waiting:
        upload.extract = upload.extract or waiting.extract
        if not address_files:
            upload.samples = [*waiting.address_files, *samples]
            upload.address_files = waiting.address_files
        new_kinds = _table_kinds(tables, choices) if tables else set()
        for name, waiting_tables in waiting.files.items():
            if new_kinds.isdisjoint(_table_kinds(waiting_tables, choices)):
                upload.files[name] = waiting_tables
    for name in dict.fromkeys(table.file for table in tables):
        upload.files[name] = [table for table in tables if table.file == name]
    return upload


def _table_kinds(tables: list[Table], choices: Choices) -> set[str]:
    """Return what uploaded tables hold, such as "schools". Stops and rosters are both "riders"."""
    sheets = read_tables_into_district(tables, "", choices).sheets
    return {
        "riders" if sheet.has_riders else sheet.kind for sheet in sheets if sheet.is_self_contained
    }


def add_address_file(upload: Upload, sources: list[Source]) -> list[Table]:
    """Give an upload an address file in place of any that it has. Return a sample of each table."""
    added = SampledFile(sources, open_long_tables(sources), looks_like_addresses=True)
    others = [file for file in upload.samples if file not in upload.address_files]
    upload.samples = [*others, added]
    return [table.sample for table in added.tables]
