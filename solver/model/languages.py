"""The languages in which a family can get its notice."""

import re
from typing import Literal

Language = Literal["en", "es"]
LANGUAGE_NAMES: dict[Language, str] = {"en": "English", "es": "Spanish"}
SPELLINGS: dict[Language, re.Pattern[str]] = {
    "en": re.compile(r"(?i)(e|eng?|english|ingl[eé]s)\b"),
    "es": re.compile(r"(?i)(s|sp|spa|span|esp?|spanish|espa[nñ]ol|castellano|castilian)\b"),
}


def parse_language(text: str) -> Language | None:
    """Return the language that a text such as "Spanish" or "es-MX" starts with, or None."""
    words = text.strip().replace("_", " ")
    return next((name for name, pattern in SPELLINGS.items() if pattern.match(words)), None)
