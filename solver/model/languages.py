"""The languages in which a family can get its notice."""

from typing import Literal

Language = Literal["en", "es"]
LANGUAGE_NAMES: dict[Language, str] = {"en": "English", "es": "Spanish"}
