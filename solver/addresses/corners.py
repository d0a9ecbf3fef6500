"""Split a typed intersection, such as "E/B Elm St @ 4th Ave (NE corner)", into its two streets."""

import re
from collections.abc import Iterator

CORNER_SEPARATOR = re.compile(r" ?(?:&+|@|/|\\|\+|\band\b|\bat\b|(?<= )x(?= )) ?")
"""What comes between the two streets of an intersection."""
COMPASS = r"(?:[ns] ?/? ?[ew]|[nsew]|(?:north|south)[ -]?(?:east|west)|north|south|east|west)"
CORNER = r"(?:corner|cnr|crnr|cor|intersection)"
SIDE_NOTE = re.compile(
    r"\([^)]*\)|\[[^\]]*\]"
    r"|\b(?:[nsew] ?/ ?b|[nsew]b|(?:north|south|east|west|in|out)[ -]?bound)\b(?: on\b)?"
    rf"|\b(?:(?:on|at) )?(?:the )?(?:{COMPASS} (?:{CORNER}|side)|[ns][ew]/?c|(?:near|far) ?side)\b"
    rf"(?: of\b)?|^(?:at )?(?:the )?{CORNER}\b(?: of\b)?|\b{CORNER}$"
)
"""A remark on which way the bus is heading, or on which corner the stop is."""


def street_pairs(text: str) -> Iterator[tuple[str, str]]:
    """Yield each way to read a lowercase text as two streets, as typed and then without remarks.

    It is tried as typed first, because West Side Ave is a street and not a remark.
    """
    without_brackets = re.sub(r"\([^)]*\)|\[[^\]]*\]", " ", text)
    for form in dict.fromkeys([text, without_brackets, SIDE_NOTE.sub(" ", text)]):
        for separator in CORNER_SEPARATOR.finditer(form):
            yield form[: separator.start()], form[separator.end() :]
