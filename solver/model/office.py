"""The transportation office's details, which go on papers for drivers, schools and families."""

from dataclasses import dataclass, field

from solver.model.languages import Language


@dataclass(frozen=True)
class Office:
    """What a district sets once for all of its papers. None of it changes a plan."""

    phone: str = ""
    """The number that families, schools and drivers call."""
    message: str = ""
    """The office's own words, for the end of every notice."""
    spanish_message: str = ""
    """The same in Spanish. Without it, a notice in Spanish has `message`."""
    logo: str = field(default="", repr=False)
    """A PNG picture in base 64, or empty."""
    language: Language | None = None
    """The language of every notice. None gives each family its own, or else English."""
