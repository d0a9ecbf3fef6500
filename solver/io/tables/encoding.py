"""Decode a file's bytes as text. A stated encoding is believed, and a guess is always reported."""

import re
from contextlib import suppress

from solver.io.tables.table import Source
from solver.model.errors import InputError

BYTE_ORDER_MARKS = {
    "\ufeff".encode(name): name
    for name in ("utf-32-le", "utf-32-be", "utf-8", "utf-16-le", "utf-16-be")
}
LATIN_ENCODINGS = ["cp1252", "utf_8", "mac_roman", "cp850", "cp1250"]
OTHER_SCRIPTS = ["cp1251", "cp1253", "cp1255", "cp1256", "gb18030", "big5", "cp932", "cp949"]
UNLIKE_A_NAME = re.compile(
    "[^\0-\x7fÀ-ÖØ-Üß-öø-üąćčęěłńřśšůźżžČŁŚŠŻŽ\u2018’“”–—…•°\u00a0ºª½®™€]"
    "|[À-ž]{3}|[a-z][À-ÜŠŽ\u2018“]|[à-ü][A-Z]|[a-z][–—][a-z]"
)
"""Matches what a wrong encoding makes of a word in Latin letters, such as "Pe–a" or "CafÈ"."""
SAMPLE_BYTES = 200_000


def decode(source: Source, encoding: str | None) -> tuple[str, list[str]]:
    """Return a file's text, and a list that holds a warning if its encoding had to be guessed.

    `encoding` applies only if the file is not Unicode. Raises `InputError` if the file cannot be
    decoded, or is plainly not a table.
    """
    chosen, is_guess = _choose_encoding(source.data, encoding)
    try:
        text = source.data.decode(chosen, "replace" if is_guess else "strict")
    except LookupError:
        raise InputError(
            f'There is no text encoding called "{encoding}". Try one such as cp1252.'
        ) from None
    except UnicodeError:
        raise InputError(
            f'{source.name}: it is not {chosen} text, or it is damaged. Save it as "CSV UTF-8".'
        ) from None
    text = text.removeprefix("\ufeff").rstrip("\x1a\0")
    if text.startswith("%PDF") or text.lstrip().startswith("<") or re.search(r"[\0-\x08]", text):
        raise InputError(
            f"{source.name}: it is not a table. Save it as CSV, as an Excel or ODS workbook, or as "
            "a GIS file of points."
        )
    if not is_guess or text.isascii():
        return text, []
    # The warning shows single letters, since a whole word may be a student's name.
    letters = list(dict.fromkeys(re.findall(r"[^\0-\x7f]", text)))
    warning = (
        f"{source.name} does not say which text encoding it uses, so it was read as {chosen}. If "
        f'it should not have letters such as "{" ".join(letters[:6])}", save it as "CSV UTF-8" '
        "and load it again."
    )
    return text, [warning]


def _choose_encoding(data: bytes, stated: str | None) -> tuple[str, bool]:
    """Return the encoding to read these bytes in, and whether it is a guess."""
    for mark, name in BYTE_ORDER_MARKS.items():
        if data.startswith(mark):
            return name, False
    if data[:2000].count(0) > len(data[:2000]) / 4:
        wide = _detect(data[:2000], ["utf_16_le", "utf_16_be"])
        return wide or "utf-8", not wide
    with suppress(UnicodeDecodeError):
        data.decode()
        return "utf-8", False
    if stated:
        return stated, False
    # A table is nearly all digits and plain letters, so only its other words are evidence.
    lines = (line for line in data.splitlines() if not line.isascii())
    words = re.findall(rb"[A-Za-z\x80-\xff][@-\xff]*", b" ".join(lines)[:SAMPLE_BYTES])
    words = [word for word in words if not word.isascii()]
    # The library cannot tell Latin code pages apart. It even takes "O’Brien" for Japanese.
    odd_counts = {
        name: sum(bool(UNLIKE_A_NAME.search(word.decode(name, "replace"))) for word in words)
        for name in LATIN_ENCODINGS
    }
    latin = min(odd_counts, key=odd_counts.__getitem__)
    if 2 * odd_counts[latin] < len(words) or not re.search(rb"[\x80-\xff]{2}", data):
        return latin, True
    return _detect(b" ".join(words), ["utf_8", *OTHER_SCRIPTS]) or latin, True


def _detect(sample: bytes, encodings: list[str]) -> str | None:
    """Name the likeliest of these encodings for a sample, or return None if none of them fits."""
    import charset_normalizer

    best = charset_normalizer.from_bytes(sample, cp_isolation=encodings).best()
    return best.encoding if best else None
