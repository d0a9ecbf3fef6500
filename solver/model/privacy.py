"""What a file gives away about students, in the words that its name and its menu entry use."""

from enum import Enum

from solver.model.district import District


class Privacy(Enum):
    """What an export holds. Each value is the mark that says so."""

    PUBLIC = ""
    """Nothing about any one student or stop."""
    HOMES = "may show student homes"
    """Stops, by name or by point. Any may be a home, since a table of stops does not say which."""
    DETAILS = "with student details"
    """Students' names or ids, and perhaps their addresses, guardians, notes and medical alerts."""

    @property
    def caution(self) -> str:
        """Return a sentence on how to treat such a file, or "" if it is public."""
        return _CAUTIONS[self]


_CAUTIONS = {
    Privacy.PUBLIC: "",
    Privacy.HOMES: "It may show student homes, so do not publish it.",
    Privacy.DETAILS: "It holds student details, so keep it as private as the roster.",
}


def privacy_of(district: District) -> Privacy:
    """Return what a whole copy of a district holds, counting what its files said before edits."""
    has_roster = district.roster or (district.as_loaded and district.as_loaded.roster)
    return Privacy.DETAILS if has_roster else Privacy.HOMES
