"""Recognize which school a heading, a title or a cell refers to, even by a short form."""

import re
from collections.abc import Sequence
from functools import cache

from solver.io.reading.sheets import Sheet
from solver.io.reading.vocabulary import english_words, word_index

LEVELS = word_index(
    {
        "elementary": "es elem el elementary",
        "middle": "ms mid middle",
        "high": "hs high",
        "saint": "st saint",
    }
)
"""The full form of each abbreviation that is common in school names."""
# fmt: off
IGNORED_WORDS = {
    "school", "schools", "students", "student", "riders", "rider", "pupils", "count", "number",
    "am", "pm", "stops", "stop", "bus", "route", "routes", "roster", "of", "to", "for", "total",
}
# fmt: on
MAX_SCHOOLS_TO_SCAN = 500
"""With more schools than this, only whole names are matched."""


def _name_words(text: str) -> tuple[str, ...]:
    """Split a school's name into words, spelling out abbreviations such as "HS"."""
    return tuple(LEVELS.get(word, word) for word in english_words(text))


class SchoolNames:
    """A lookup of the ids and names in the schools tables, made before their rows are checked."""

    def __init__(self, sheets: Sequence[Sheet]) -> None:
        self._ids_by_words: dict[tuple[str, ...], set[str]] = {}
        self._name_by_id: dict[str, tuple[str, ...]] = {}
        for sheet in sheets:
            if sheet.kind != "schools" or not sheet.place_fields():
                continue
            columns = [sheet.columns[name] for name in ("id", "name") if name in sheet.columns]
            for _, cells in sheet.rows:
                if texts := [cells[column] for column in columns if cells[column]]:
                    self._name_by_id[texts[0]] = _name_words(texts[-1])
                    for text in texts:
                        self._ids_by_words.setdefault(_name_words(text), set()).add(texts[0])
        self.find_id = cache(self._find_id)

    def __len__(self) -> int:
        return len(self._name_by_id)

    def _find_id(self, text: str) -> str | None:
        """Return the id of the one school that the text names, perhaps in short form, or None."""
        words = _name_words(text)
        key_words = tuple(word for word in words if word not in IGNORED_WORDS)
        found = self._ids_by_words.get(words) or self._ids_by_words.get(key_words) or set()
        may_be_short_form = key_words and not "".join(key_words).isdigit()
        if not found and may_be_short_form and len(self) <= MAX_SCHOOLS_TO_SCAN:
            found = {
                school_id
                for school_id, name in self._name_by_id.items()
                if _is_short_form(key_words, name)
            }
        return min(found) if len(found) == 1 and words else None

    def find_id_in_title(self, text: str) -> str | None:
        """Return the id of the one school that a title names among its other words, or None."""
        parts = [text, *re.split(r"\s[-–—|]\s|[:,()/|]", text[:200])]
        found = {
            self.find_id(part)
            for part in parts
            if re.search(r"[^\W\d]{2}", part)
            and not re.match(r"(?i)\s*(route|bus|run)\s*#?\d", part)
        } - {None}
        words = f" {' '.join(_name_words(text))} "
        if not found and len(self) <= MAX_SCHOOLS_TO_SCAN:
            for school_id, name in self._name_by_id.items():
                phrase = " ".join(word for word in name if word != "school")
                if name and f" {phrase} " in words:
                    found.add(school_id)
        return found.pop() if len(found) == 1 else None


def _is_short_form(words: tuple[str, ...], name: tuple[str, ...]) -> bool:
    """Return whether the words could be short for a school's name.

    They may be its initials, its level (such as "high"), or its first words with or without that.
    """
    name = tuple(word for word in name if word not in IGNORED_WORDS)
    initials = "".join(word[0] for word in name)
    if len(words) == 1 and len(initials) > 1 and words[0] in (initials, initials + "s"):
        return True
    levels = set(LEVELS.values())
    if set(words) <= levels:
        return set(words) <= set(name)
    given_levels, name_levels = set(words) & levels, set(name) & levels
    if name_levels and not given_levels <= name_levels:
        return False
    given_words = [word for word in words if word not in levels]
    name_words = [word for word in name if word not in levels]
    return len("".join(given_words)) > 2 and given_words == name_words[: len(given_words)]
