"""The kinds of table that are declared as data, each by a TOML file in `kinds/`.

The file's name is the kind's name, and its keys are the attributes of `DeclaredKind`:

    label = "Approved stops"
    has_coordinates = true
    needs = [["coordinates", "address"]]

    [fields.address]
    label = "Address"
    headings = ["stop address", "address", "corner"]

`suggest.declared.declared_sheet` maps a table of such a kind, and `Sheet.texts` gives its rows.
The kind and its fields are then known to `--column`, to saved choices and to the column chooser.
"""

import tomllib
from pathlib import Path

from pydantic import BaseModel

COORDINATES = "coordinates"
"""In `needs`, this stands for a location in any form of coordinates."""


class DeclaredField(BaseModel, frozen=True, extra="forbid"):
    """One thing that a column may hold."""

    label: str
    """What users see. A field that the district's own tables have too keeps its usual label."""
    headings: tuple[str, ...] = ()
    """Its headings, the best first. Case, accents, spaces and punctuation do not count."""
    repeats: bool = False
    """Whether it may be read from several columns, as a first and a last name may."""


class DeclaredKind(BaseModel, frozen=True, extra="forbid"):
    """A kind of table, with its fields and their headings."""

    label: str
    fields: dict[str, DeclaredField]
    has_coordinates: bool = False
    """Whether it also has the usual fields of a location, such as "latitude" and "x"."""
    needs: tuple[tuple[str, ...], ...] = ()
    """Groups of fields. A table is refused unless it has a column for some field of each group."""
    is_with_district: bool = False
    """Whether it is read among a district's own tables, any of which may be given this kind."""


DECLARED_KINDS = {
    path.stem: DeclaredKind.model_validate(tomllib.loads(path.read_text(encoding="utf-8")))
    for path in sorted(Path(__file__).with_name("kinds").glob("*.toml"))
}
