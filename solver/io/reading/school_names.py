"""Tell which school a heading, a title or an unread value speaks of."""

import re
from collections.abc import Sequence
from functools import cache

from solver.io.reading.sheets import Sheet
from solver.io.reading.vocabulary import english, index

LEVELS = index(
    {
        "elementary": "es elem el elementary",
        "middle": "ms mid middle",
        "high": "hs high",
        "saint": "st saint",
    }
)
PADDING = {
    *("school", "schools", "students", "student", "riders", "rider", "pupils", "count", "number"),
    *("am", "pm", "stops", "stop", "bus", "route", "routes", "roster", "of", "to", "for", "total"),
}


def _words(text: str) -> tuple[str, ...]:
    return tuple(LEVELS.get(word, word) for word in english(text))


class SchoolNames:
    """The ids and names in the schools' tables, before their rows are judged."""

    def __init__(self, sheets: Sequence[Sheet]) -> None:
        self._whole: dict[tuple[str, ...], set[str]] = {}
        self._names: dict[str, tuple[str, ...]] = {}
        for sheet in sheets:
            columns = [sheet.columns[name] for name in ("id", "name") if name in sheet.columns]
            for _, cells in sheet.rows if sheet.kind == "schools" and sheet.place_fields() else ():
                if texts := [cells[column] for column in columns if cells[column]]:
                    self._names[texts[0]] = _words(texts[-1])
                    for text in texts:
                        self._whole.setdefault(_words(text), set()).add(texts[0])
        self.named = cache(self._named)

    def __len__(self) -> int:
        return len(self._names)

    def _named(self, text: str) -> str | None:
        """The id of the one school that the text is a name of, perhaps a shortened one."""
        words = _words(text)
        bare = tuple(word for word in words if word not in PADDING)
        found = self._whole.get(words) or self._whole.get(bare) or set()
        if not found and bare and not "".join(bare).isdigit() and len(self._names) <= 500:
            found = {school for school, name in self._names.items() if _shortens(bare, name)}
        return min(found) if len(found) == 1 and words else None

    def mentioned(self, text: str) -> str | None:
        """The one school that a title names, among its other words."""
        parts = [text, *re.split(r"\s[-–—|]\s|[:,()/|]", text[:200])]
        found = {
            self.named(part)
            for part in parts
            if re.search(r"[^\W\d]{2}", part)
            and not re.match(r"(?i)\s*(route|bus|run)\s*#?\d", part)
        } - {None}
        words = f" {' '.join(_words(text))} "
        if not found and len(self._names) <= 500:
            found = {
                school
                for school, name in self._names.items()
                if name and f" {' '.join(w for w in name if w != 'school')} " in words
            }
        return found.pop() if len(found) == 1 else None


def _shortens(words: tuple[str, ...], name: tuple[str, ...]) -> bool:
    """Whether the words are the name's initials, its level, or its start and perhaps a level."""
    name = tuple(word for word in name if word not in PADDING)
    initials = "".join(word[0] for word in name)
    if len(words) == 1 and len(initials) > 1 and words[0] in (initials, initials + "s"):
        return True
    levels = set(LEVELS.values())
    if set(words) <= levels:
        return set(words) <= set(name)
    plain, own = ([word for word in each if word not in levels] for each in (words, name))
    agrees = not (set(words) & levels and set(name) & levels) or set(words) & levels <= set(name)
    return agrees and len("".join(plain)) > 2 and plain == own[: len(plain)]
