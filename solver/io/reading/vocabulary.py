"""Reduce the words of headings and values to one English word for each thing.

The words themselves are in `vocabulary.toml`.
"""

import re
import tomllib
import unicodedata
from functools import lru_cache
from pathlib import Path


def word_index(groups: dict[str, str]) -> dict[str, str]:
    """Turn `{key: "word other-word"}` into `{"word": key, "other word": key}`."""
    return {word.replace("-", " "): key for key, words in groups.items() for word in words.split()}


VOCABULARY: dict[str, dict[str, str]] = tomllib.loads(
    Path(__file__).with_suffix(".toml").read_text(encoding="utf-8")
)
WORDS = VOCABULARY["lists"]
"""The lists of words that are evidence of something, for use with `mentions`."""
ENGLISH = word_index(VOCABULARY["english"])
"""The English for each known word or phrase. Articles and prepositions map to nothing."""

NUMBER_WORDS = word_index({"number": "no num nr"})

_PHRASE = re.compile(rf"\b({'|'.join(sorted(ENGLISH, key=len, reverse=True))})\b")
_WORD_BREAK = re.compile(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z]{2})(?=[A-Z][a-z]{2})")


def folded(text: str) -> str:
    """Return the text in lower case and without spaces, for comparing."""
    plain = text if text.isascii() else unicodedata.normalize("NFKC", text)
    return "".join(plain.casefold().split())


def id_key(text: str) -> str:
    """Return a form of an id in which 007, 7 and 7.0 are equal, as a spreadsheet mixes them up."""
    whole_number = re.fullmatch(r"(\d+)(?:[.,]0+)?", text)
    if not whole_number:
        return folded(text)
    return whole_number[1].lstrip("0") or "0"


def words_of(text: str) -> list[str]:
    """Split a text into lower-case words without accents. "StopLat" is two words."""
    spaced = _WORD_BREAK.sub(" ", text[:200]).replace("#", " number ")
    plain = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", spaced))
    return re.findall(r"[^\W_]+", plain.casefold())


@lru_cache(maxsize=20_000)
def english_words(text: str) -> tuple[str, ...]:
    """Split a text into words, putting known foreign words and abbreviations into English."""
    plain = " ".join(words_of(text)).replace("do not", "not")
    return tuple(_PHRASE.sub(lambda found: ENGLISH[found[0]], plain).split())


def mentions(text: str, words: str) -> bool:
    """Return whether the text, put into English, has any of these space-separated words."""
    return not set(words.split()).isdisjoint(english_words(text))


def heading_rank(heading: str, known_headings: tuple[str, ...]) -> int | None:
    """Return a heading's place among some known ones, or None if it is not one of them.

    Case, accents, spaces and punctuation do not count. A heading that is not there as it is written
    is looked for in English, and "#", "No" and "Num" are then the same as "Number".
    """
    ranks = _ranks_of(known_headings)
    english = "".join(NUMBER_WORDS.get(word, word) for word in english_words(heading))
    return ranks.get("".join(words_of(heading)), ranks.get(english))


@lru_cache(maxsize=1000)
def _ranks_of(headings: tuple[str, ...]) -> dict[str, int]:
    """Return the first place of each heading in a list, by its words run together."""
    return {"".join(words_of(text)): rank for rank, text in reversed(list(enumerate(headings)))}
