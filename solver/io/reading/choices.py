"""What a user may tell the reader, and the fields that it looks for."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

from solver.model.errors import InputError
from solver.model.wording import listed

Kind = Literal["schools", "stops", "roster", "other"]

PLACE_FIELDS = {
    "latitude": "Latitude",
    "longitude": "Longitude",
    "position": "Latitude, longitude together",
    "x": "x",
    "y": "y",
}
TIME_FIELDS = {
    "start_time": "Morning bell",
    "end_time": "Afternoon bell",
    "am_earliest": "Earliest arrival",
    "am_latest": "Latest arrival",
    "pm_earliest": "Earliest loading",
    "pm_latest": "Latest loading",
}
SCHOOL_FIELDS = {
    **TIME_FIELDS,
    "max_ride_minutes": "Ride limit",
    "earlier_minutes": "Minutes earlier",
    "later_minutes": "Minutes later",
}
FIELDS = {
    "id": "Id",
    "name": "Name",
    "school": "School",
    "school_name": "School's name",
    "students": "Students",
    "curb_side": "Door on the curb side",
    **PLACE_FIELDS,
    **{f"school_{name}": f"School's {label.lower()}" for name, label in PLACE_FIELDS.items()},
    **SCHOOL_FIELDS,
}
KIND_FIELDS: dict[Kind, list[str]] = {
    "schools": ["id", "name", *PLACE_FIELDS, *SCHOOL_FIELDS],
    "stops": list(FIELDS),
    "roster": [name for name in FIELDS if name != "students"],
    "other": [],
}


@dataclass(frozen=True)
class Choices:
    columns: Mapping[str, str] = field(default_factory=dict)
    """Headings by "field" or "file:field". An empty heading leaves that field unread."""
    kinds: Mapping[str, Kind] = field(default_factory=dict)
    """What each table holds, by its name, where that is not to be worked out."""
    roster: bool = False
    skip_bad_rows: bool = False
    swap_coordinates: bool = False
    encoding: str | None = None
    period: str = "auto"
    """With "am" or "pm", a school needs no bell for the other."""

    def __post_init__(self) -> None:
        for key in self.columns:
            if (name := key.rpartition(":")[2]) not in FIELDS:
                raise InputError(
                    f'There is no field "{name}". There are {listed(list(FIELDS), 99)}.'
                )

    def columns_for(self, table: str) -> dict[str, str]:
        """Headings by field. What is said of this table alone comes last, and so wins."""
        chosen = {}
        for key, heading in sorted(self.columns.items(), key=lambda item: ":" in item[0]):
            place, _, name = key.rpartition(":")
            if (
                place in ("", table)
                or table.startswith(f"{place}, sheet")
                or table.endswith(f'sheet "{place}"')
            ):
                chosen[name] = heading
        return chosen
