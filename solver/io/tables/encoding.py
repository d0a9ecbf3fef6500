"""Decode a file's bytes as text. A stated encoding is believed, and a guess is always reported."""

import codecs
import re

from solver.io.tables.table import Source
from solver.model.errors import InputError

BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
PUNCTUATION = "\u2018\u2019\u201c\u201d\u2013\u2014\u2026°\u00a0ºª€£"
WESTERN_LETTERS = "àáâãäåæçèéêëíîïñóôõöøùúûüßœ"
# Each code page with the letters that its users' names are likely to have, in order of preference.
LATIN_PAGES = {
    "cp1252": WESTERN_LETTERS,
    "mac_roman": WESTERN_LETTERS,
    "cp850": WESTERN_LETTERS,
    "cp1250": "áäąăćčďéęěíłľńňóôöőřśšşťţúüůűýźżž",
}
NON_LATIN_PAGES = ["cp1251", "cp1253", "cp1255", "cp1256", "gb18030", "big5", "cp932", "cp949"]
SAMPLE_BYTES = 200_000


def decode(source: Source, encoding: str | None) -> tuple[str, list[str]]:
    """Return a file's text, and a list that holds a warning if its encoding had to be guessed.

    `encoding` applies only if the file is not Unicode. Raises `InputError` if the file cannot be
    decoded, or is plainly not a table.
    """
    marked = next((name for mark, name in BYTE_ORDER_MARKS if source.data.startswith(mark)), None)
    known = marked or _detect_unicode(source.data) or encoding
    chosen = known or _guess_code_page(source.data[:SAMPLE_BYTES])
    try:
        text = source.data.decode(chosen, "strict" if known else "replace").rstrip("\x1a\0")
    except LookupError:
        raise InputError(
            f'There is no text encoding called "{encoding}". Try one such as cp1252.'
        ) from None
    except UnicodeError:
        raise InputError(
            f'{source.name}: it is not {chosen} text, or it is damaged. Save it as "CSV UTF-8".'
        ) from None
    if text.startswith("%PDF") or text.lstrip().startswith("<") or re.search(r"[\0-\x08]", text):
        raise InputError(
            f"{source.name}: it is not a table. Save it as CSV, as an Excel or ODS workbook, or as "
            "a GIS file of points."
        )
    if known or text.isascii():
        return text, []
    # The warning shows single letters, since a whole word may be a student's name.
    letters = list(dict.fromkeys(re.findall(r"[^\0-\x7f]", text)))
    warning = (
        f"{source.name} does not say which text encoding it uses, so it was read as {chosen}. If "
        f'it should not have letters such as "{" ".join(letters[:6])}", save it as "CSV UTF-8" '
        "and load it again."
    )
    return text, [warning]


def _detect_unicode(data: bytes) -> str | None:
    """Name the encoding of text that has no byte order mark, or return None if it is not Unicode.

    UTF-16 shows itself by a zero in most of every other byte.
    """
    start = data[:2000]
    for name, high_bytes, low_bytes in (
        ("utf-16-le", start[1::2], start[::2]),
        ("utf-16-be", start[::2], start[1::2]),
    ):
        if high_bytes.count(0) > len(high_bytes) / 2 > 4 * low_bytes.count(0):
            return name
    try:
        data.decode("utf-8")
    except UnicodeDecodeError:
        return None
    return "utf-8"


def _guess_code_page(sample: bytes) -> str:
    """Guess the encoding of a sample of text that is not valid Unicode.

    A detector library misjudges a table with only a few accented names, so it is asked only about
    text that looks like a non-Latin script. Otherwise the likeliest Latin code page is chosen.
    """
    as_unicode = sample.decode("utf-8", "replace")
    if sum(letter > "\x7f" for letter in as_unicode) > 3 * as_unicode.count("\ufffd"):
        return "utf-8"  # It has only a stray byte or two.
    non_ascii_runs = re.findall(rb"[\x80-\xff]+", sample)
    bytes_in_long_runs = sum(len(run) for run in non_ascii_runs if len(run) > 2)
    if bytes_in_long_runs > sum(map(len, non_ascii_runs)) / 2:
        import charset_normalizer

        words = b" ".join(re.findall(rb"[\x80-\xff][\x40-\xff]*", sample)[:2000])
        if best := charset_normalizer.from_bytes(words, cp_isolation=NON_LATIN_PAGES).best():
            return best.encoding

    def count_likely_letters(page: str) -> int:
        """Score an encoding (`page`) by how many non-ASCII bytes it turns into likely text."""
        text = sample.decode(page, "replace")
        return sum(
            (letter.lower() in LATIN_PAGES[page] and not (letter.isupper() and previous.islower()))
            or letter in PUNCTUATION
            for previous, letter in zip(" " + text, text, strict=False)
            if letter > "\x7f"
        )

    return max(LATIN_PAGES, key=count_likely_letters)
