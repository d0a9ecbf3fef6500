"""Read a house number as what it is, with its fraction, hyphen, letter or grid prefix."""

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

from solver.model.street_spelling import plain_text

DIGITS = r"\d{1,7}(?!\d|(?:st|nd|rd|th)\b)"
"""A whole number, but not an ordinal such as "4th"."""
FRACTION = r"[1-7]/[2348](?!\d)"
GRID = r"[nsew] ?\d{1,4}[ -]?[nsew] ?|\d{1,3}[nsew]|[a-z]-?"
"""What comes before the number in Wisconsin's N41W2210 and W5120, and in Illinois's 5N123."""
ONE_NUMBER = (
    rf"(?:{GRID}|\d{{1,5}} ?- ?(?!{FRACTION}))?{DIGITS}(?:[ -]{FRACTION})?(?:-?[a-z]\b(?!-))?"
)
HOUSE_NUMBER = re.compile(
    rf"(?:no |number |#)?(?:\w{{1,2}}/(?=\d+ \D)(?<![1-7]/))?"
    rf"({ONE_NUMBER}(?: ?[-;&/] ?{ONE_NUMBER})*)(?: |$|(?=[a-z]{{3}}))"
)
"""The house number that starts an address in `plain_text`, or several, as in "22 & 24"."""
PARTS = re.compile(
    rf"(?:(?P<grid>{GRID}|[nsew] )|(?P<block>\d+) ?- ?(?!{FRACTION}))?(?P<value>\d{{1,7}})"
    rf"(?:[ -]+(?P<fraction>{FRACTION}))?(?:[ -]*(?P<letter>[a-z]))?"
)
MAX_NUMBER_SPAN = 60
"""Two numbers with a hyphen can be a row of houses only if they are at most this far apart."""


class HouseNumber(NamedTuple):
    """One house's number. Two spellings of it, such as "012-A" and "12a", are equal."""

    value: int
    """The part that counts up along the street, and is odd on one side."""
    prefix: str = ""
    """The grid square, such as "n41w", or the block and its hyphen, such as "23-" in Queens."""
    fraction: str = ""
    letter: str = ""

    def __str__(self) -> str:
        fraction = f" {self.fraction}" if self.fraction else ""
        return f"{self.prefix}{self.value}{fraction}{self.letter}"

    @property
    def base(self) -> "HouseNumber":
        """Return the number without its fraction or letter."""
        return HouseNumber(self.value, self.prefix)

    @property
    def is_hyphenated(self) -> bool:
        """Return whether the number is two joined by a hyphen, such as 23-83."""
        return self.prefix.endswith("-")

    @property
    def span(self) -> range:
        """Return the numbers that this would cover as a row of houses: 81, 83 and 85 for 81-85.

        It is empty if the number cannot be one, as 85-81 cannot.
        """
        if not self.is_hyphenated:
            return range(0)
        first = int(self.prefix[:-1])
        if not 0 < self.value - first <= MAX_NUMBER_SPAN:
            return range(0)
        return range(first, self.value + 1, 1 if (self.value - first) % 2 else 2)


@lru_cache(maxsize=100_000)
def parse_house_number(text: str) -> HouseNumber | None:
    """Read a text that is one house number and nothing else. Return None if it is not.

    The text may be as a spreadsheet saves it, such as "12.0", "1,204" or "12.5".
    """
    text = re.sub(r"(?<=\d)\.0+\b", "", text.strip())
    text = re.sub(r"^(\d{1,3}),(\d{3})$", r"\1\2", text)
    match = PARTS.fullmatch(" ".join(plain_address(text).split()))
    if not match:
        return None
    grid = re.sub(r"[ -]|(?<!\d)0+(?=\d)", "", match["grid"] or "")
    prefix = f"{int(match['block'])}-" if match["block"] else grid
    return HouseNumber(int(match["value"]), prefix, match["fraction"] or "", match["letter"] or "")


def with_plain_numbers(text: str) -> str:
    """Write each fraction and dash in one way, so that "12½" and "12.5" become "12 1/2"."""
    text = re.sub("(?<=\\d) ?([\u00bc-\u00be\u215b-\u215e])", r" \1", text)
    text = unicodedata.normalize("NFKC", text).replace("\u2044", "/")
    text = re.sub(r"(?<=\d)(?:\.50?|1/2)(?!\d)", " 1/2", text)
    text = re.sub(r"^(\d{1,2}),(?=\d{3} )", r"\1", text)  # as in "1,204 Elm St"
    return re.sub("[\u2010-\u2015\u2212]", "-", text)


def plain_address(text: str) -> str:
    """Return an address as `plain_text`, keeping a fraction apart from its number."""
    return plain_text(with_plain_numbers(text))


def numbers_in(text: str) -> list[HouseNumber]:
    """List a building's numbers: one for "12 1/2", two for "22;24" and none for a house's name."""
    if number := parse_house_number(text):
        return [number]
    numbers = [parse_house_number(part) for part in re.split("[;,&/]", text)]
    return [number for number in numbers if number] if all(numbers) else []


def split_address(text: str) -> tuple[str, str]:
    """Split a line such as "12 1/2 Larch St" into its house number, or "", and its street."""
    line = " ".join(plain_address(text).split())
    match = HOUSE_NUMBER.match(line)
    return (match[1], line[match.end() :]) if match else ("", line)
